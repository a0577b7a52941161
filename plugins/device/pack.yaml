name: device
summary: A Tasmota device's commands, log, clock, relays, switches and telemetry.
version: "@PROJECT_VERSION@"
abi: 1
library: device.so
requires: []
debian: []
flags: [USE_SUNRISE, USE_COUNTER, USE_LIGHT]
services: [device, sensors, stimulus.sensor, stimulus.network]
