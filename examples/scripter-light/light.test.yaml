name: The light stays on for its time after the last press
packs:
  device: {relays: [17], buttons: [4]}
steps:
  - {at: 1s, command: SetOption73 1}
  - {pin: {4: low}, expect: {pin: {17: high}}, within: 1s}
  - {after: 1s, pin: {4: open}, never: {pin: {17: low}}, for: 115s}
  - {after: 115s, expect: {pin: {17: low}}, within: 6s}
