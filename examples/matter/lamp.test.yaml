name: The light takes a colour, fades, and goes off
steps:
  - {at: 1s, matter: 1/OnOff/On, expect: {leds: {8: FFFFFF}}}
  - {matter: {1/Color/MoveToHueAndSaturation: [127, 254, 0]}, expect: {leds: {8: 00FFFF}}}
  - {matter: {1/Level/MoveToLevelWithOnOff: [0, 20]}}
  - {after: 1s, expect: {leds: {8: "008181"}}}
  - {after: 1s, expect: {leds: {8: "000000"}, matter: {1/OnOff/0: false}}}
