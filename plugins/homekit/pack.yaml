name: homekit
summary: A HomeKit bridge, for Apple Home.
version: "@PROJECT_VERSION@"
abi: 1
library: homekit.so
requires: [device, net]
debian: [libssl3, libqrencode4]
flags: [USE_HOMEKIT, TINYC_HOMEKIT]
services: [command.HOMEKIT, command.HOMEKITRESET, command.HOMEKITFORGET, stimulus.homekit, expectation.homekit]
