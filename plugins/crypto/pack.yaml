name: crypto
summary: AES, RSA, digests, hex and Base64.
version: "@PROJECT_VERSION@"
abi: 1
library: crypto.so
requires: []
debian: [libssl3]
flags: []
