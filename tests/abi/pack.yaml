name: probe
summary: A pack in plain C that lets programs reach each part of the ABI.
version: "1.0"
abi: 1
library: probe.so
flags: [USE_PROBE]
