speakers:
- {channel: 0, names: [M+030], gain_linear: 1, position: {az: 30, el: 0, r: 1}}
- {channel: 1, names: [M-030], gain_linear: 1, position: {az: -30, el: 0, r: 1}}
- {channel: 2, names: [M+000], gain_linear: 1, position: {az: 0, el: 0, r: 1}}
- {channel: 3, names: [M+110], gain_linear: 1, position: {az: 110, el: 0, r: 1}}
- {channel: 4, names: [M-110], gain_linear: 1, position: {az: -110, el: 0, r: 1}}
