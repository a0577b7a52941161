name: Power and energy are in Matter's units, and what the meter does not send is unknown
packs:
  sml: {descriptor: meter.def}
given:
  meter: {1: {1.8.0: 4711 kWh, 16.7.0: 500 W}}
steps:
  - {at: 5s, expect: {matter: {1/Power/8: 500000, 1/Energy/1: 4711000000..4711002000, 1/Energy/2: "null"}}}
  - {meter: {1: {16.7.0: -1200 W}}, expect: {matter: {1/Power/8: -1200000}}, within: 3s}
