name: gadget
summary: A pack in plain C that uses the board's services, and adds a chip and words for scenarios.
version: "1.0"
abi: 1
library: gadget.so
requires: [gpio]
services: [chip.counter, stimulus.knob, expectation.bell]
