# A Raspberry Pi's 40-pin header, by the BCM numbers: pin 17 is GPIO17. A device is opened when a program first uses it,
# so a bus that is switched off harms nothing. The comments name the lines of config.txt that switch them on.
name: raspberry-pi
extends: full
packs:
  gpio:
    start: false
    backend: linux
    chip: pinctrl-*                       # bcm2835, bcm2711 or rp1, whichever number the chip has
    i2c: {0: /dev/i2c-1}                  # dtparam=i2c_arm=on, and the module i2c-dev: GPIO2 and GPIO3
    spi: {0: /dev/spidev0.0}              # dtparam=spi=on: GPIO9 to GPIO11
    spi_select: {8: /dev/spidev0.0, 7: /dev/spidev0.1}
    serial: {15: /dev/serial0}            # enable_uart=1, without a console on it: RX GPIO15, TX GPIO14
    can: can0                             # a CAN board's overlay, and `ip link set can0 up type can bitrate RATE`

    # These take their pin away from plain use, so add the ones that you have wired to a manifest that extends this.
    # onewire: {4: w1_bus_master1}        # dtoverlay=w1-gpio
    # pwm: {18: "pwmchip0:0"}             # dtoverlay=pwm; on a Pi 5 it is channel 2
    # leds: {strip: /dev/spidev0.0}       # a WS2812 strip on GPIO10, in place of other SPI devices
