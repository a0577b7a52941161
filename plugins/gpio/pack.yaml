name: gpio
summary: Pins, serial ports, I2C, SPI, 1-Wire, CAN and LEDs, on Linux's devices or on a simulated board.
version: "@PROJECT_VERSION@"
abi: 1
library: gpio.so
requires: []
debian: []
flags: [USE_I2C, USE_SPI, USE_WS2812, USE_TINYC_FAST_MUX]
services: [pins, serial, buses,
           command.BOARD, command.SIMPIN, command.SIMANALOG, command.SIMSERIAL, command.SIMCAN, command.SIMDEVICE,
           stimulus.pin, stimulus.analog, stimulus.serial, stimulus.can, stimulus.device,
           expectation.pin, expectation.pwm, expectation.serial, expectation.can, expectation.device,
           expectation.leds, expectation.dmx]
