#include "settings.hpp"

#include <cmath>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/json.hpp"

namespace mote::device {
namespace {

constexpr mote_setting text(const char* key, const char* fallback, const char* doc) {
  return setting(key, MOTE_SETTING_TEXT, fallback, doc);
}

constexpr auto settings = std::array{
    text("topic", "tasmota_%06X", "The device's part of its MQTT topics. `%06X` is the end of its MAC."),
    text("group_topic", "tasmotas", "The topic that it shares with other devices."),
    text("full_topic", "%prefix%/%topic%/", "How its topics start. It may also have `%hostname%` and `%id%`."),
    text("name", nullptr, "Its name in Home Assistant. The default is the topic, if that is set, or else mote."),
    text("names.*", nullptr, "The names of its outputs."),
    text("hostname", nullptr, "Its name in Status and mDNS. The default is made of the topic and the MAC."),
    text("mac", nullptr, "The MAC that it reports. The default is made up once for each data folder."),
    setting("teleperiod", MOTE_SETTING_DURATION, "300s", "How often telemetry is sent: 10s to 1h, or 0 for never.", 0,
            3'600'000'000),
    setting("latitude", MOTE_SETTING_NUMBER, "48.858360", "For sunrise and sunset, in degrees north."),
    setting("longitude", MOTE_SETTING_NUMBER, "2.294442", "Likewise, in degrees east."),
    choice("language", "en|de", "en", "The language of `LGetString`."),
    choice("network", "detect|always", "detect", "Whether `tasm_wifi` needs an address other than loopback."),
    text("relays.*", nullptr, "Each relay's pin, as `17`, or `17-low` if it is on when low; or `virtual`."),
    text("dimmer", nullptr, "The PWM pin of a light, written likewise. It is the output after the relays."),
    setting("power_on_state", MOTE_SETTING_INTEGER, "3",
            "Outputs start off (0), on (1), toggled (2) or as they were (3).", 0, 3),
    text("switches.*", nullptr, "Each switch's pin, which is pulled up; or with `-low` after it, down."),
    setting("switch_modes.*", MOTE_SETTING_INTEGER, nullptr,
            "A switch toggles its output (0), is followed by it (1, or 2 inverted), or toggles as it falls (3) or "
            "rises (4).",
            0, 4),
    text("buttons.*", nullptr, "Each button's pin, likewise. It is pressed when it leaves the level of its pull."),
    text("counters.*", nullptr, "Each counter's pin, likewise. It counts when it leaves that level."),
    setting("counter_debounce", MOTE_SETTING_DURATION, "0", "The least time between two counts.", 0, 32'000'000),
    setting("options.*", MOTE_SETTING_INTEGER, nullptr, "The values of `SetOption`, by number.", 0, 255),
    text("sensors.*", nullptr,
         "By its name in SENSOR, a hwmon or IIO device: what its file `name` says, or its folder."),
    setting("sensor_period", MOTE_SETTING_DURATION, "5s", "How often those are read.", 10'000, 3'600'000'000),
};

int number_of(const std::string& key, const std::string& child, int least, int most) {
  char* end = nullptr;
  const long number = std::strtol(child.c_str(), &end, 10);
  if (*end != '\0' || number < least || number > most)
    throw BadSetting(concat(key, ".", child),
                     concat("needs a number from ", least, " to ", most, " in place of '", child, "'"));
  return static_cast<int>(number);
}

std::string degrees(Host host, const std::string& key, int most) {
  const double value = std::strtod(host.setting(key)->c_str(), nullptr);
  if (!(std::abs(value) <= most)) throw BadSetting(key, concat("must be from -", most, " to ", most));
  return std::to_string(value);
}

std::string mac_digits(std::string text) {
  std::erase_if(text, [](char letter) { return letter == ':' || letter == '-'; });
  for (char& letter : text) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  if (text.size() != 12 || text.find_first_not_of("0123456789ABCDEF") != std::string::npos)
    throw BadSetting("mac", "must have 12 hex digits, such as 02:AB:34:CD:56:EF");
  return text;
}

}  // namespace

std::span<const mote_setting> declared_settings() { return settings; }

std::map<int, std::string> numbered_keys(Host host, const std::string& key) {
  const std::vector<std::string> children = host.setting_children(key);
  const int first = std::ranges::count(children, "0") > 0 ? 0 : 1;
  std::map<int, std::string> keys;
  for (const std::string& child : children)
    keys[number_of(key, child, first, first + most_numbered - 1) + 1 - first] = concat(key, ".", child);
  return keys;
}

std::string checked_name(std::string_view command, std::string value) {
  if (!command.ends_with("Topic") && command != "Hostname") return value;
  if (value.empty() || value.size() > 100 || json_text(value).size() != value.size() + 2 ||
      value.find_first_of("+#") != std::string::npos)
    fail("it must have 1 to 100 plain characters, and neither + nor #");
  std::ranges::replace(value, ' ', '_');
  if (command != "FullTopic") return value;
  if (value.find("%prefix%") == std::string::npos) fail("it must have %prefix% in it");
  return value.ends_with('/') ? value : value + '/';
}

Texts default_values(Host host) {
  const std::int64_t period = host.duration_setting("teleperiod") / std::chrono::seconds(1);
  if (period < 10 && host.integer_setting("teleperiod") != 0)
    throw BadSetting("teleperiod", "must be at least 10s, or 0");
  Texts values{{"TelePeriod", concat(period)},
               {"Latitude", degrees(host, "latitude", 90)},
               {"Longitude", degrees(host, "longitude", 180)},
               {"PowerOnState", *host.setting("power_on_state")},
               {"CounterDebounce", concat(host.integer_setting("counter_debounce") / 1000)},
               {"TimeStd", "0,0,10,1,3,60"},
               {"TimeDst", "0,0,3,1,2,120"},
               {"SetOption0", "1"},
               {"SetOption32", "40"},
               {"BlinkTime", "10"},
               {"BlinkCount", "10"},
               {"Speed", "1"},
               {"Dimmer", "10"},
               {"WebLog", "2"},
               {"Rule1", "1"}};
  for (const auto& entry : {std::pair{"topic", "Topic"},
                            {"group_topic", "GroupTopic"},
                            {"full_topic", "FullTopic"},
                            {"hostname", "Hostname"},
                            {"name", "DeviceName"}}) {
    if (const auto value = host.setting(entry.first))
      values[entry.second] = checked_setting(entry.first, [&] { return checked_name(entry.second, *value); });
  }
  if (const auto mac = host.setting("mac")) values["GivenMac"] = mac_digits(*mac);
  for (const auto& [number, key] : numbered_keys(host, "names"))
    values[concat("FriendlyName", number)] = *host.setting(key);
  for (const auto& [number, key] : numbered_keys(host, "switch_modes"))
    values[concat("SwitchMode", number)] = *host.setting(key);
  for (const std::string& child : host.setting_children("options"))
    values[concat("SetOption", number_of("options", child, 0, last_option))] = *host.setting("options." + child);
  return values;
}

}  // namespace mote::device
