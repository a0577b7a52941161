# mote serve dimmer.yaml. On a Raspberry Pi, extend raspberry-pi in place of full, and give the dimmer a PWM pin.
extends: full
packs:
  device: {topic: lamp, name: Lamp, dimmer: virtual, power_on_state: 0}
  net:
    mqtt: {host: localhost}
  web: {listen: "127.0.0.1:8080"}
slots:
  - {program: dimmer.tc, autoexec: true, restart: true}
