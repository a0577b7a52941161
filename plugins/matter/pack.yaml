name: matter
summary: A Matter device, for Apple Home, Google Home, Alexa and Home Assistant.
version: "@PROJECT_VERSION@"
abi: 1
library: matter.so
requires: [device, net]
debian: [libssl3, libqrencode4]
flags: [USE_MATTER_C, TINYC_MATTER]
services: [command.MATTER, command.MATTEROPEN, command.MATTERCLOSE, command.MATTERREMOVE, stimulus.matter, expectation.matter]
