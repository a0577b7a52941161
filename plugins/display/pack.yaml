name: display
summary: Colour constants for panels.
version: "@PROJECT_VERSION@"
abi: 1
library: display.so
requires: []
debian: []
flags: []
