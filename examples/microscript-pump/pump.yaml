# mote serve examples/microscript-pump/pump.yaml
name: pump
extends: slim
languages: [microscript]
packs:
  device: {topic: pump}
  gpio:
  net:
  web:
  microscript:
    in: {1: 4-low}
    ain: {1: 34, 2: 35}
    out: {1: 17, 2: 27}
slots:
  - {program: pump.ems, autoexec: true}
