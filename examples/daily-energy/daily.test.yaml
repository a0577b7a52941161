name: Each day's energy is right over a month, also after a restart beside a silent meter
start: 2026-03-01T00:00:00
packs:
  sml: {descriptor: meter.def}
  device: {teleperiod: 0}
given:
  meter: {1: {1.8.0: 54321.5 kWh, 16.7.0: 500 W, period: 60s}}
steps:
  - {at: 36h, command: Status 10, expect: {reply: {StatusSNS: {Bought: {Today: 5.98..6, Yesterday: 11.98..12}}}}}
  - {at: 10d, meter: {1: {16.7.0: 250 W}}}

  - {at: 486h, meter: {1: {state: down}}}
  - {restart: true}
  - {never: {variable: {total: 0..}}, for: 1h}
  - {after: 1h, meter: {1: {state: up}}}
  - {at: 492h, command: Status 10, expect: {reply: {StatusSNS: {Bought: {Today: 2.98..3.01}}}}}

  - {at: 30d, expect: {variable: {yesterday: 5990..6010}}}
