# mote serve pump.yaml. On a Raspberry Pi, extend raspberry-pi in place of full.
extends: full
packs:
  device:
    topic: pump
    name: Garden
    names: [Pump]
    relays: [17]
    buttons: [27]
    power_on_state: 0
    teleperiod: 60s
  net:
    mqtt: {host: localhost}
slots:
  - {program: pump.tc, autoexec: true, restart: true}
