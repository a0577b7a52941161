name: Each thermometer is published once a minute, and other devices are not
given:
  ble:
    "CB:B8:33:4C:88:4F": {manufacturer: 99 04 05 12 FC 53 94, rssi: -67, interval: 1285ms}
    "A4:C1:38:00:00:01": {name: Headphones, manufacturer: 4C 00 05 12 FC 53 94, interval: 100ms}
never: {mqtt: {ruuvi/000001: }}
steps:
  - {expect: {mqtt: {ruuvi/4C884F: {Temperature: 24.3, Humidity: 53.5, RSSI: -67}}}, within: 2s}
  - ble: {"CB:B8:33:4C:88:4F": {manufacturer: 99 04 05 FC 18 53 94}}
    never: {mqtt: {ruuvi/4C884F: }}
    for: 59s
  - {after: 59s, expect: {mqtt: {ruuvi/4C884F: {Temperature: -5}}}, within: 3s}
