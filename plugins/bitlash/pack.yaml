name: bitlash
summary: Bitlash's store, tasks and prompt. It has nothing for other languages.
version: "@PROJECT_VERSION@"
abi: 1
library: bitlash.so
requires: []
debian: [libedit2]
flags: []
