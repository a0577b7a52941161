name: kiosk
summary: A pack in plain C with a route and a panel.
version: "1.0"
abi: 1
library: kiosk.so
requires: [web]
