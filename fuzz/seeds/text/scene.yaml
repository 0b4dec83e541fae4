# Scene version 1, with every key. Later releases must go on reading this file as it is.
version: 1
programURI: urn:example:every-field
sampleRate: 48000
frameRate: 24
firstSample: 172800000
duration: 0.02
loudness:
  - {layout: 5.1, integrated: -23, dialog: -24.5, nonDialog: -27, shortTerm: [-22, -25],
     momentary: -18, range: 61.2, truePeak: -1}
targetLoudness: {values: -24, units: LKFS}
drc:
  dialogGain: 3
  profiles:
    - night
    - {uri: "urn:example:drc:own", units: LUFS, curve: [[-50, -40], [-10, -15]]}
extensions: [{name: "urn:example:vendor", payload: "01"}]
entities:
  - {type: bed, name: Music, audio: six.wav, layout: 5.1, gain: -1, content: music, priority: 1}
  - type: object
    id: 100
    audio: four.wav
    channel: 2
    gain: -3
    azimuth: 45
    elevation: 90
    radius: 1
    aperture: 60
    divergence: 36
    coherent: false
    content: effects
    channelExceptions:
      - {target: 5.1, gains: [{channel: L}, {channel: U+030, gain: -6}]}
    positionExceptions:
      - {target: "urn:example:room", azimuth: -90}
    loudness: -20
    extensions: [{name: "urn:example:vendor", payload: c0ffee}]
    changes:
      - {time: 0.05, active: false}
  - type: switch
    members:
      - name: no
        audio: mono.wav
        interactivity: {azimuth: 30, gain: 6}
        priority: 9
        snap: 0.75
        dialogFraction: 1
        path: [{time: 0, azimuth: -30}, {time: 0.03, azimuth: 30, elevation: 10, gain: -6}]
      - {audio: mono.wav, position: {azimuth: 10}, lock: {locker: "urn:example:locker", keyID: 00ff}}
  - type: group
    kind: urn:example:kind
    parameters: 3fab
    members:
      - {type: lfe, audio: mono.wav, start: 0.01, offset: 0.02, duration: 0.04}
      - {assetURI: "file:outside.wav", assetOffset: 5, duration: 0.1}
  - {type: hoa, audio: four.wav, normalization: FuMa}
  - {type: hoa, audio: four.wav, matrix: [[0.5, 0.5, 0, -1]]}
  - {type: hoa, order: 2, members: [{type: hoaChannel, audio: mono.wav, number: 8, normalization: N2D}]}
