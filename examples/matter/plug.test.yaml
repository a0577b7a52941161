name: A controller switches the relay, and sees what the console does
packs:
  device: {relays: [17]}
steps:
  - {at: 1s, matter: 1/OnOff/Toggle, expect: {pin: {17: high}}}
  - {command: Power1 off, expect: {matter: {1/OnOff/0: false}}}
