# A 5.1 bed, a bee that circles the listener and climbs, and a voice in two languages.
entities:
  - {type: bed, name: Music, audio: music.wav, content: music}
  - type: object
    name: Bee
    audio: bee.wav
    content: effects
    path:
      - {time: 0, azimuth: -90}
      - {time: 2, azimuth: 0}
      - {time: 4, azimuth: 120, elevation: 20}
      - {time: 6, azimuth: -120, elevation: 45}
      - {time: 8, azimuth: 0, elevation: 80, aperture: 60}
  - type: switch
    name: Voice
    members:
      - {type: object, name: English, audio: english.wav, content: dialog}
      - {type: object, name: French, audio: french.wav, content: dialog}
