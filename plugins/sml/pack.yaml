name: sml
summary: Smart meters on SML, OBIS text, Modbus, M-Bus, DLMS, Kamstrup, eBUS, VBus and pulses.
version: "@PROJECT_VERSION@"
abi: 1
library: sml.so
requires: [device, fs, gpio]
debian: [libssl3]
flags: [USE_SML, USE_SML_M, USE_SML_SCRIPT_CMD, USE_SML_DECRYPT, USE_SML_TCP, USE_SML_AUTHKEY, USE_SML_CRC]
services: [command.SENSOR, command.METERS, command.METERSCAN, command.METERRECORD, stimulus.meter]
