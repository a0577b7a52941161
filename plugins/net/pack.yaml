name: net
summary: MQTT with Home Assistant's discovery, HTTP, mail, TCP, TLS, UDP, shared variables and mDNS.
version: "@PROJECT_VERSION@"
abi: 1
library: net.so
requires: [device]
debian: [libcurl4, libmosquitto1, libssl3, ca-certificates]
flags: [USE_MQTT, USE_MQTT_TLS, USE_WEBCLIENT, USE_WEBCLIENT_HTTPS, USE_SENDMAIL, TESLA_POWERWALL]
services: [fetch, mdns, multicast, tcp, command.WEBSEND, command.SENDMAIL,
           stimulus.mqtt, stimulus.broker, stimulus.http, stimulus.tcp, stimulus.peer, stimulus.udp,
           expectation.mqtt, expectation.http, expectation.mail, expectation.tcp, expectation.udp]
