# The four samples named spatdif.* are one scene. This one is ordered by track.
spatdif:
  version: 0.3
  meta:
    extensions: [media, interpolation, direct-to-one]
    ordering: tracks
    media:
      - id: rear
        type: file
        location: six.wav
        channel: 5
        gain: {value: -6, unit: dB}
  time: 0.0
  source:
    name: Flûte
    position: -30 0 1 aed
    interpolation: {type: 1}
    media:
      type: file
      location: mono.wav
      time-offset: 10 ms
  time: 40 ms
  source: {name: Flûte, position: [1, 0.5, 0, openGL]}
  time: 0.05
  source: {name: Flûte, present: false}
  time: 0:00:00.020
  source:
    name: no
    position: 0.5 -0.5 0
    direct-to-one: true
    media: rear
    loop: {type: palindrome 2, points: [0.01, 0.03]}
