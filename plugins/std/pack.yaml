name: std
summary: Text, numbers, time, tasks and the periodic callbacks.
version: "@PROJECT_VERSION@"
abi: 1
library: std.so
requires: []
debian: []
flags: []
