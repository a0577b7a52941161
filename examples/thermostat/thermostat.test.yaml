name: The heater switches with hysteresis, and is off without a sensor
manifest: thermostat.yaml
packs:
  gpio:
    devices:
      room: {type: ds18b20, pin: 4, temperature: 21}
steps:
  - {never: {pin: {22: high}}, for: 10m}
  - {at: 5m, device: {room: {temperature: 20.6}}}

  - {at: 10m, device: {room: {temperature: 20.4}}, expect: {pin: {22: high}}, within: 2s}
  - {device: {room: {temperature: 21.4}}, never: {pin: {22: low}}, for: 1h}
  - {after: 1h, expect: {variable: {temperature: 21.3..21.5, heating: 1}}}
  - {device: {room: {temperature: 21.6}}, expect: {pin: {22: low}, log: heater off at 21.6}, within: 2s}

  - {device: {room: {temperature: -5}}, expect: {pin: {22: high}}, within: 2s}
  - {device: {room: {connected: false}}, expect: {pin: {22: low}}, within: 1s}
  - {device: {room: {connected: true}}, expect: {pin: {22: high}}, within: 2s}
