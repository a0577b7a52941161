# A meter on an infrared head or a P1 cable at /dev/ttyUSB0, with its readings on the local MQTT broker. It needs no
# program: `mote do MeterScan --manifest smart-meter` writes the descriptor.
name: smart-meter
extends: slim
languages: [scripter]                     # for descriptors that wake their meter
packs:
  scripter:
  device: {topic: meter, name: Meter, teleperiod: 10s}
  gpio:
    serial: {3: /dev/ttyUSB0}             # a name under /dev/serial/by-id stays the same when it is plugged in again
  sml:
    variables: {rxpin: 3, txpin: 1}       # for ready-made descriptors
    max_age: 5m
  net:
    mqtt: {host: localhost}
