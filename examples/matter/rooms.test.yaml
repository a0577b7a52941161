name: Each sensor has its name and its value, and a closing door is an event
given:
  sensor: {BME280: {Temperature: -3.25, Humidity: 61}}
steps:
  - {at: 2s, expect: {matter: {1/Bridged/5: Büro, 1/Temp/0: -325, 2/Hum/0: 6100, 3/BoolState/0: false}}}
  - {pin: {5: low}, expect: {matter: {3/BoolState/0: [true]}}, within: 100ms}
