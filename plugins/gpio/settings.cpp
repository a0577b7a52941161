#include "settings.hpp"

#include "mote/pack.hpp"
#include "notation.hpp"

namespace mote::gpio {
namespace {

constexpr const char* safe_states = "input|low|high|keep";

// Where two keys fit, the first counts.
constexpr auto settings = std::array{
    choice("backend", "sim|linux", "sim", "The simulated board, or the kernel's devices."),
    choice("safe.default", safe_states, "input", "What an output becomes when its program stops or faults."),
    choice("safe.*", safe_states, nullptr, "The same for one pin."),
    setting("pwm_range", MOTE_SETTING_INTEGER, "1023", "The value of `analogWrite` that is fully on.", 1, 1 << 24),
    setting("dmx_watchdog", MOTE_SETTING_DURATION, "30s",
            "All channels go to 0 after this long without `dmxWrite`; 0 for never."),
    setting("serial.*", MOTE_SETTING_PATH, nullptr,
            "By RX pin, or TX pin if there is none: a tty, a file to play once, `tcp://HOST:PORT`, `pty://` or "
            "`pty://LINK`."),
    setting("serial_buffer", MOTE_SETTING_SIZE, "64kB", "How much input a port keeps until the program reads it.", 2048,
            1 << 28),
    setting(
        "rs485.*", MOTE_SETTING_TEXT, nullptr,
        "By the same pin, what is high while a tty sends: `rts` or a pin. With `-low` after it, it is low instead."),

    setting("chip", MOTE_SETTING_TEXT, nullptr,
            "Linux: the GPIO chip whose line N is pin N, as `gpiochip0`, a path, or a label with wildcards."),
    setting("pins.*", MOTE_SETTING_TEXT, nullptr,
            "Linux: a pin's line, as a number on `chip`, `CHIP:NUMBER` or the line's name."),
    setting("adc.*", MOTE_SETTING_TEXT, nullptr,
            "Linux: a pin's IIO voltage channel, as `DEVICE:CHANNEL` with the device's name or `iio:device0`."),
    setting("adc_reference", MOTE_SETTING_INTEGER, "3300",
            "Linux: the millivolts that are full scale for `analogRead`.", 1, 1'000'000),
    setting("pwm.*", MOTE_SETTING_TEXT, nullptr, "Linux: a pin's PWM channel, as `pwmchip0:1`."),
    setting("pwm_frequency", MOTE_SETTING_INTEGER, "977", "Linux: the frequency of PWM, in hertz.", 1, 100'000'000),
    setting("i2c.*", MOTE_SETTING_PATH, nullptr, "Linux: a bus's device, such as `/dev/i2c-1`."),
    setting("spi.*", MOTE_SETTING_PATH, nullptr, "Linux: the spidev device of bus 0 (`sclk` -1) or bus 1 (`sclk` -2)."),
    setting("spi_select.*", MOTE_SETTING_PATH, nullptr,
            "Linux: by a pin that the kernel drives as chip select, its spidev device."),
    setting("onewire.*", MOTE_SETTING_TEXT, nullptr, "Linux: a pin's 1-Wire master, such as `w1_bus_master1`."),
    setting("can", MOTE_SETTING_TEXT, nullptr, "Linux: the CAN interface, such as `can0`."),
    setting("leds.strip", MOTE_SETTING_PATH, nullptr,
            "Linux: the spidev device whose MOSI feeds the strip of `setPixels`."),
    setting("leds.*", MOTE_SETTING_PATH, nullptr, "Linux: the same by pin, for `rgbLed`."),
    choice("led_order", "grb|rgb|brg|rbg|gbr|bgr", "grb", "Linux: the order in which the LEDs take their colours."),

    setting("wires.*.*", MOTE_SETTING_INTEGER, nullptr, "Simulated: lists of pins that are wired together.", 0,
            pin_count - 1),
    setting("inputs.*", MOTE_SETTING_TEXT, nullptr,
            "Simulated: what a pin is connected to at first: `low`, `high`, `pull-up`, `pull-down` or `open`."),
    setting("analog.*", MOTE_SETTING_INTEGER, nullptr, "Simulated: what `analogRead` gives for a pin at first.", 0,
            largest_analog),
    setting("vcd", MOTE_SETTING_PATH, nullptr, "Simulated: the file that the pins' activity is written to at exit."),
    setting("devices.*.type", MOTE_SETTING_TEXT, nullptr,
            "Simulated: a device's type: `bme280`, `sht3x`, `tmp102`, `max31855`, `ds18b20`, `registers`, `loopback` "
            "or another pack's."),
    setting("devices.*.bus", MOTE_SETTING_INTEGER, nullptr, "Its I2C bus, if not 0.", 0, bus_count - 1),
    setting("devices.*.address", MOTE_SETTING_INTEGER, nullptr, "Its I2C address, if not the type's usual one.", 0,
            0x7F),
    setting("devices.*.select", MOTE_SETTING_INTEGER, nullptr, "Its SPI chip select pin.", 0, pin_count - 1),
    setting("devices.*.pin", MOTE_SETTING_INTEGER, nullptr, "Its 1-Wire pin.", 0, pin_count - 1),
    setting("devices.*.id", MOTE_SETTING_INTEGER, nullptr,
            "The serial number in its 1-Wire ROM; by default they count from 1.", 0, 0xFFFF'FFFF'FFFF),
    setting("devices.*.width", MOTE_SETTING_INTEGER, nullptr, "For `registers`: the bytes in a register, if not 1.", 1,
            4),
    choice("devices.*.order", "big|little", nullptr,
           "For `registers`: whether the high byte comes first, as by default, or the low one."),
    setting("devices.*.*", MOTE_SETTING_TEXT, nullptr,
            "The first value of a quantity, such as `temperature`, or of a register by its number."),
    setting("devices.*.values.*.register", MOTE_SETTING_INTEGER, nullptr,
            "For `registers`: where a quantity of your own starts.", 0, 255),
    setting("devices.*.values.*.count", MOTE_SETTING_INTEGER, nullptr, "How many registers it takes, if not 1.", 1, 4),
    setting("devices.*.values.*.scale", MOTE_SETTING_NUMBER, nullptr,
            "What one step of its registers stands for, if not 1."),
    setting("devices.*.values.*.signed", MOTE_SETTING_FLAG, nullptr, "Whether they hold two's complement."),
};

std::map<int, std::string> settings_by_number(Host host, const std::string& key, std::string_view other,
                                              std::string_view what, int count) {
  std::map<int, std::string> values;
  for (const std::string& child : host.setting_children(key)) {
    if (child == other) continue;
    const std::string path = concat(key, ".", child);
    values[checked_setting(path, [&] { return parse_bounded(child, what, 0, count - 1); })] = *host.setting(path);
  }
  return values;
}

}  // namespace

std::span<const mote_setting> declared_settings() { return settings; }

std::map<int, std::string> settings_by_pin(Host host, const std::string& key, std::string_view other) {
  return settings_by_number(host, key, other, "a pin", pin_count);
}

std::map<int, std::string> settings_by_bus(Host host, const std::string& key) {
  return settings_by_number(host, key, {}, "a bus", bus_count);
}

}  // namespace mote::gpio
