# The least that runs a program: the standard builtins, no compiler and no JIT.
name: slim
engine: interpreter
languages: []
packs:
  std:
