name: device
summary: The device's log and clock.
version: "@PROJECT_VERSION@"
abi: 1
library: device.so
requires: []
debian: []
flags: []
