name: fs
summary: Files and folders inside the data folder.
version: "@PROJECT_VERSION@"
abi: 1
library: fs.so
requires: []
debian: []
flags: [USE_UFILESYS]
services: [files]
