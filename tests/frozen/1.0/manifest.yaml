# Has every key that is no setting.
name: frozen
extends: slim
engine: auto
languages: [tinyc, scripter, microscript, bitlash]
pack_path: []
packs:
  device: {relays: [virtual], counters: [4]}
  gpio: {backend: sim}
  sml: {descriptor: programs/meter.def}
  web: {listen: "${LISTEN}"}
  fs:
  lvgl: false
limits: {preset: esp32, open_files: 8}
persist: {interval: 5m}
log: {level: info}
slots:
  - {program: programs/tinyc.tcb, autoexec: true, store: tinyc, restart: 2s, packs: [std]}
