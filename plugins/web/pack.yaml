name: web
summary: Programs' pages and endpoints, the HTTP API and the IDE.
version: "@PROJECT_VERSION@"
abi: 1
library: web.so
requires: [device]
debian: []
flags: [USE_WEBSERVER, USE_HTTP_KEEPALIVE]
services: [routes, command.TINYCIDE, stimulus.request, expectation.response]
