# The least that runs a program: the standard builtins, and no compiler.
name: slim
languages: []
packs:
  std:
