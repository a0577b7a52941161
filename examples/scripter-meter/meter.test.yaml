name: A day's energy is right over midnight and a restart, and a surplus switches the relay
start: 2026-03-02T22:00:00
packs:
  device: {relays: [17]}
given:
  meter: {1: {1.8.0: 4711 kWh, 16.7.0: 500 W, period: 10s}}
steps:
  - {at: 3h, command: Status 10, expect: {reply: {StatusSNS: {Day: {Today: 0.49..0.51, Yesterday: 0.99..1.01}}}}}
  - {restart: true}
  - {at: 4h, expect: {variable: {today: 0.99..1.01, "week[1]": 0.99..1.01}}}
  - {request: "/?m=1&sv=automatic_1", meter: {1: {16.7.0: -800 W}}, expect: {pin: {17: high}}, within: 3m}
  - {command: Recount, expect: {variable: {today: 0}}, within: 2s}
