name: A bouncing press counts once, and the lamp survives a restart
steps:
  # A spike is no press.
  - {at: 1s, pin: {27: low}, never: {pin: {17: high}}, for: 1s}
  - {after: 10ms, pin: {27: open}}

  # The contacts bounce before they close.
  - {at: 2s, pin: {27: low}}
  - {after: 3ms, pin: {27: open}}
  - {after: 4ms, pin: {27: low}}
  - {after: 2ms, pin: {27: open}}
  - {after: 5ms, pin: {27: low}, expect: {pin: {17: high}, log: lamp on}, within: 40ms}
  - {after: 200ms, pin: {27: open}}
  - {after: 1s, expect: {variable: {presses: 1}}}

  - {restart: true, expect: {pin: {17: high}, variable: {presses: 0}}}
  - {pin: {27: low}, expect: {pin: {17: low}}, within: 40ms}
