name: scripter
summary: What Scripter's scripts need while they run. It has nothing for other languages.
version: "@PROJECT_VERSION@"
abi: 1
library: scripter.so
requires: [device]
debian: []
flags: []
