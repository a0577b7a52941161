# On a Raspberry Pi with dtoverlay=w1-gpio: mote serve thermostat.yaml
extends: raspberry-pi
packs:
  gpio:
    onewire: {4: w1_bus_master1}
    safe: {22: low}
slots:
  - {program: thermostat.tc, autoexec: true, restart: true}
