name: neighbour
summary: A pack in plain C that feeds sensors, holds a picture and announces a service.
version: "1.0"
abi: 1
library: neighbour.so
requires: [net]
services: [pictures]
