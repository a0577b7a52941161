name: device
summary: A Tasmota device's commands, log, clock, relays, switches and telemetry.
version: "@PROJECT_VERSION@"
abi: 1
library: device.so
requires: []
debian: []
flags: [USE_SUNRISE, USE_COUNTER, USE_LIGHT]
services: [device, sensors, stimulus.sensor, stimulus.network,
           command.BACKLOG, command.BLINKCOUNT, command.BLINKTIME, command.COUNTER, command.COUNTERDEBOUNCE,
           command.DEVICENAME, command.DIMMER, command.EVENT, command.FADE, command.FRIENDLYNAME, command.FULLTOPIC,
           command.GROUPTOPIC, command.HOSTNAME, command.LATITUDE, command.LONGITUDE, command.MEM, command.MQTTCLIENT,
           command.MQTTHOST, command.MQTTPASSWORD, command.MQTTPORT, command.MQTTUSER, command.OTAURL, command.POWER,
           command.POWERONSTATE, command.PUBLISH, command.RESTART, command.RULE, command.SCRIPT, command.SERIALLOG,
           command.SETOPTION, command.SPEED, command.STATE, command.STATUS, command.SWITCHMODE, command.TELEPERIOD,
           command.TIMEDST, command.TIMESTD, command.TIMEZONE, command.TOPIC, command.VAR, command.WEBLOG]
