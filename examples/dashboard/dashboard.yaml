# The dashboard beside a simulated meter. Its files belong among the programs' own, where the IDE can edit them: see `demo`.
name: dashboard
extends: full
packs:
  device: {name: Home energy}
  gpio:
    wires: [[1, 3]]
