name: The pump follows the pressure, and stays off after a dry run until it is reset
manifest: pump.yaml
given:
  analog: {34: 400, 35: 3000}
steps:
  - {at: 1s, expect: {pin: {17: high}}}
  - {analog: {34: 1700}, expect: {pin: {17: low}}, within: 200ms}
  - {analog: {34: 1100}, never: {pin: {17: high}}, for: 2s}
  - {after: 2s, mqtt: {pump/script/start_bar: 3}, expect: {pin: {17: high}}, within: 200ms}

  # A short dip does nothing.
  - {analog: {35: 100}, never: {pin: {17: low}}, for: 9s}
  - {after: 4s, analog: {35: 3000}}
  - {after: 1s, analog: {35: 100}}
  - after: 4900ms
    expect: {pin: {17: low, 27: high}, mqtt: {pump/notify: The pump ran dry, pump/status: {dry: 1, pump: 0}}}
    within: 400ms

  # Neither a reset without water, nor water and a restart, starts it again.
  - {pin: {4: low}, never: {pin: {17: high}}, for: 10s}
  - {after: 1s, pin: {4: open}}
  - {after: 1s, analog: {35: 3000}}
  - {restart: true}
  - {after: 8s, expect: {pin: {27: high}, variable: {start_bar: 3}}}
  - {pin: {4: low}, expect: {pin: {17: high, 27: low}}, within: 500ms}
