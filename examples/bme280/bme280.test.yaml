name: The driver reads what the sensor feels, and finds it again
packs:
  gpio:
    devices:
      outside: {type: bme280, address: 0x77, temperature: 21.5, humidity: 48, pressure: 1013.2}
steps:
  - {expect: {log: BME280 found at 0x77, output: "21.5 C, 48 %, 1013.2 hPa"}, within: 2s}
  - device: {outside: {temperature: -12.25, humidity: 90, pressure: 870}}
    expect:
      variable: {temperature: -12.26..-12.24, humidity: 89.9..90.1, pressure: 869.9..870.1}
    within: 2s
  - {device: {outside: {connected: false}}, expect: {log: the BME280 is gone}, within: 2s}
  - {never: {output: hPa}, for: 1m}
  - {after: 1m, device: {outside: {connected: true}}, expect: {output: "870.0 hPa"}, within: 2s}
