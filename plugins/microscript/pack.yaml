name: microscript
summary: What Microscript's scripts need while they run, and where their inputs and outputs lead.
version: "@PROJECT_VERSION@"
abi: 1
library: microscript.so
requires: [device]
debian: []
flags: []
