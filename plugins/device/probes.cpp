// The units are those of Documentation/hwmon/sysfs-interface.rst and ABI/testing/sysfs-bus-iio.
#include "probes.hpp"

#include <unistd.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <set>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/json.hpp"

namespace mote::device {
namespace {

namespace fs = std::filesystem;

struct Quantity {
  std::string_view stem;  // of its files
  const char* name;
  double factor;  // to Tasmota's unit
  int decimals;
};

constexpr auto quantities = std::to_array<Quantity>({
    {"temp", "Temperature", 1e-3, 1},
    {"humidity", "Humidity", 1e-3, 1},
    {"in", "Voltage", 1e-3, 3},
    {"curr", "Current", 1e-3, 3},
    {"power", "Power", 1e-6, 3},
    {"fan", "Speed", 1, 0},
    {"in_temp", "Temperature", 1e-3, 1},
    {"in_humidityrelative", "Humidity", 1e-3, 1},
    {"in_pressure", "Pressure", 10, 1},
    {"in_illuminance", "Illuminance", 1, 0},
    {"in_voltage", "Voltage", 1e-3, 3},
    {"in_current", "Current", 1e-3, 3},
    {"in_distance", "Distance", 100, 1},
});

std::optional<double> read_number(const fs::path& path) {
  double number = 0;
  return std::ifstream(path) >> number && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::set<std::string> list(const fs::path& folder) {
  std::set<std::string> names;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) names.insert(entry.path().filename());
  return names;
}

fs::path find_folder(const std::string& device) {
  if (device.starts_with('/')) return device;
  for (const fs::path base : {"/sys/class/hwmon", "/sys/bus/iio/devices"}) {
    for (const std::string& entry : list(base)) {
      std::string name;
      if (std::getline(std::ifstream(base / entry / "name"), name) && name == device) return base / entry;
    }
  }
  fail("no device in /sys/class/hwmon or /sys/bus/iio/devices has the name '", device, "'");
}

/// IIO gives a processed value, or else a raw one with an offset and a scale, for the channel or for all of its kind.
std::optional<double> read_channel(const fs::path& folder, const std::string& channel, std::string_view stem) {
  if (::access((folder / (channel + "_input")).c_str(), F_OK) == 0) return read_number(folder / (channel + "_input"));
  const auto attribute = [&](const char* name, double otherwise) {
    return read_number(folder / (channel + name))
        .value_or(read_number(folder / concat(stem, name)).value_or(otherwise));
  };
  const auto raw = read_number(folder / (channel + "_raw"));
  return raw ? std::optional((*raw + attribute("_offset", 0)) * attribute("_scale", 1)) : std::nullopt;
}

/// Channels keep their numbers if there are several of a kind.
std::string read_device(const fs::path& folder) {
  const std::set<std::string> files = list(folder);
  JsonObject values;
  for (const Quantity& quantity : quantities) {
    std::set<std::string> numbers;
    for (const std::string& file : files) {
      if (!file.starts_with(quantity.stem)) continue;
      const std::string rest = file.substr(quantity.stem.size());
      const std::string number = rest.substr(0, rest.find_first_not_of("0123456789"));
      if (rest == number + "_input" || rest == number + "_raw") numbers.insert(number);
    }
    for (const std::string& number : numbers) {
      const auto value = read_channel(folder, concat(quantity.stem, number), quantity.stem);
      if (!value) continue;
      std::array<char, 400> text{};
      std::snprintf(text.data(), text.size(), "%.*f", quantity.decimals, *value * quantity.factor);
      values.add(concat(quantity.name, numbers.size() > 1 ? number : ""), text.data());
    }
  }
  if (values.members().empty()) fail(folder.string(), " gives no value");
  return values.text();
}

}  // namespace

Probes::Probes(Host host, std::function<void()> has_read)
    : host_(host), has_read_(std::move(has_read)), timer_(host, [this] { start_round(); }), worker_(host) {
  if (host.is_sealed()) return;
  for (const std::string& name : host.setting_children("sensors")) devices_[name] = *host.setting("sensors." + name);
  if (!devices_.empty()) start_round();
}

void Probes::start_round() {
  const auto round = std::make_shared<Round>();
  const auto read_all = [round, devices = devices_] {
    JsonObject members;
    for (const auto& [name, device] : devices) {
      try {
        members.add(name, read_device(find_folder(device)));
      } catch (const std::exception& problem) {
        round->problems[name] = problem.what();
      }
    }
    round->members = members.members();
  };
  worker_.run(read_all, [this, round] { take(std::move(*round)); });
}

void Probes::take(Round round) {
  for (const auto& [name, device] : devices_) {
    if (round.problems.contains(name) == problems_.contains(name)) continue;
    if (problems_.contains(name)) {
      host_.log(MOTE_LOG_INFO, concat("the sensor ", name, " is back"));
    } else {
      host_.log(MOTE_LOG_WARNING, concat("cannot read the sensor ", name, ": ", round.problems[name]));
    }
  }
  members_ = std::move(round.members);
  problems_ = std::move(round.problems);
  has_read_once_ = true;
  timer_.start(host_.now() + host_.duration_setting("sensor_period"));
  has_read_();
}

}  // namespace mote::device
