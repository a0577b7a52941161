#include "builtins/builtins.hpp"

namespace mote::microscript {
namespace {

constexpr mote_setting text(const char* key, const char* fallback, const char* doc) {
  return setting(key, MOTE_SETTING_TEXT, fallback, doc);
}

constexpr auto settings = std::array{
    text("in.*", nullptr,
         "By its number, what `in(n)` reads: a pin that is pulled down, as `4`; one that is pulled up and on when low, "
         "as `4-low`; or a path in SENSOR, as `Tank#Full`."),
    text("ain.*", nullptr, "Likewise for `ain(n)`: an analog pin, which gives 0 to 4095, or a path in SENSOR."),
    text("sensor.*", nullptr, "Likewise for `sensor(n)`."),
    text("out.*", nullptr,
         "What `out(n)` switches: a pin, as `17` or `17-low`; or a coil, as `modbus:METER:UNIT:ADDRESS`."),
    text("actuator.*", nullptr,
         "What `actuator(n)` sets: a PWM pin, in percent; or a holding register, written as a coil is."),
    text("rgb_led.*", nullptr, "The red, green and blue of `rgb_led`, as 1 to 3. Each is written as for `out`."),
    text("temp", nullptr, "The path in SENSOR for `temp()`. The default is the first Temperature."),
    text("hum", nullptr, "Likewise for `hum()`, and the first Humidity."),
    text("topics.keys", "$NAME/script", "A message to this topic, followed by `/KEY`, runs `onmqtt(\"KEY\")`."),
    text("topics.attributes", "v1/devices/me/attributes", "Where ThingsBoard's attribute updates come."),
    text("topics.uplinks", "application/+/device/+/event/up",
         "Where a LoRaWAN network server publishes its uplinks, for `onlora`."),
    text("topics.notify", "$NAME/notify", "Where `notify` publishes, unless it uses Telegram."),
    text("topics.ioreport", "$NAME/ioreport", "Where `ioreport` publishes."),
    text("telegram.token", nullptr, "A bot's token. With one, `notify` sends its message by Telegram."),
    text("telegram.chat", nullptr, "The id of the chat that it goes to."),
    text("telegram.url", "https://api.telegram.org", "The server of the bot API."),
};

}  // namespace
}  // namespace mote::microscript

const mote_pack* mote_describe_pack() {
  using namespace mote::microscript;
  static const mote::Pack<Controller, Running> pack(
      {.name = "microscript", .version = MOTE_VERSION, .required_packs = "device"},
      {block_builtins(), channel_builtins(), message_builtins(), number_builtins(), output_builtins(),
       timing_builtins(), widget_builtins()},
      settings);
  return pack.description();
}
