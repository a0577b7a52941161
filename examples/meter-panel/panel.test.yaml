name: The panel follows the meter, and a touch changes its scale
start: 2026-03-02T17:30:00
packs:
  sml: {descriptor: meter.def}
given:
  meter: {1: {1.8.0: 18250 kWh, 16.7.0: 420 W}}
steps:
  - {at: 15m, meter: {1: {16.7.0: 2200 W}}}
  - {at: 21m, meter: {1: {16.7.0: 610 W}}}
  - {at: 40m, meter: {1: {16.7.0: 3300 W}}}
  - {at: 52m, meter: {1: {16.7.0: 1150 W}}}
  - {at: 63m, meter: {1: {16.7.0: 2650 W}}}
  - {at: 4505s, expect: {screen: panel.png}}
  - {touch: "380,160", expect: {variable: {most: 1000}}}
  - {after: 10s, expect: {pixel: {"459,214": FFA800, "400,303": "101820"}}}
