name: "@NAME@"
summary: A builtin, a callback and a setting to start from.
version: "0.1.0"
abi: 1
library: "@NAME@.so"
requires: []   # packs that must be loaded before this one
debian: []     # packages that its library needs
flags: []      # firmware flags that it stands for, which programs can test with #ifdef
