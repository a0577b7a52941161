name: The heater obeys Apple Home while the window is closed
packs: {device: {relays: [17]}}
given: {pin: {5: low}, sensor: {BME280: {Temperature: 18.46}}}
steps:
  - {at: 2s, expect: {homekit: {Office/CurrentTemperature: 18.5, Window/ContactSensorState: 0}}}
  - {homekit: {Heater/On: true}, expect: {pin: {17: high}}}
  - {pin: {5: high}, expect: {pin: {17: low}, homekit: {Heater/On: false, Window/ContactSensorState: 1}}, within: 1s}
  - {homekit: {Heater/On: true}, never: {pin: {17: high}}, for: 2s}
  - {after: 2s, expect: {homekit: {Heater/On: false}}}
