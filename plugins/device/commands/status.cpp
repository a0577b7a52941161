// Status and State. Clients index these without checking, so what has no meaning here has a neutral value.
#include <sys/stat.h>
#include <sys/utsname.h>

#include "commands/commands.hpp"

namespace mote::device {
namespace {

namespace chrono = std::chrono;

constexpr int all_parts = 0;
constexpr int sensor_part = 10;
constexpr int older_sensor_part = 8;

std::string utc_text(std::int64_t unix_time) { return to_text({chrono::local_seconds(chrono::seconds(unix_time))}); }

JsonObject facts(Device& device, std::initializer_list<const char*> names) {
  JsonObject members;
  for (const char* name : names) members.add_text(name, device.fact(name));
  return members;
}

JsonObject general(Device& device) {
  std::string names;
  std::string power;
  for (int index = 0; index < device.outputs.count(); ++index) {
    names += concat(index > 0 ? "," : "", json_text(device.fact(concat("FriendlyName", index + 1))));
    power.insert(0, device.outputs.is_on(index) ? "1" : "0");
  }
  JsonObject members;
  members.add_number("Module", 0)
      .add_text("DeviceName", device.fact("DeviceName"))
      .add("FriendlyName", '[' + names + ']');
  return members.add_text("Topic", device.fact("Topic"))
      .add_text("Power", power)
      .add_number("PowerOnState", device.number("PowerOnState"));
}

JsonObject parameters(Device& device) {
  JsonObject members = facts(device, {"GroupTopic", "OtaUrl", "RestartReason"});
  members.add_text("Uptime", duration_text(device.uptime()));
  members.add_text("StartupUTC", utc_text(unix_seconds(device.host) - device.uptime().count()));
  return members.add_number("BootCount", device.number("BootCount"));
}

struct stat program_file() {
  struct stat status {};
  ::stat("/proc/self/exe", &status);
  return status;
}

JsonObject firmware(Device& device) {
  utsname system{};
  ::uname(&system);
  JsonObject members = facts(device, {"Version"});
  members.add_text("BuildDateTime", utc_text(program_file().st_mtime)).add_text("Core", MOTE_VERSION);
  return members.add_text("SDK", concat(system.sysname, " ", system.release)).add_text("Hardware", system.machine);
}

/// As the firmware packs them: words of 32 switches, and the numbers as a byte each.
std::string packed_options(Device& device) {
  const auto option = [&](int number) {
    return static_cast<unsigned>(device.store.number(concat("SetOption", number)));
  };
  const auto hex = [](unsigned value, int digits) {
    std::string text;
    while (digits-- > 0) text += "0123456789ABCDEF"[value >> (4 * digits) & 15];
    return text;
  };
  std::string words;
  for (const int first : {0, 32, 50, 82, 114, 146}) {
    std::string word;
    unsigned bits = 0;
    for (int index = 0; index < (first == 32 ? 18 : 32); ++index) {
      word += hex(option(first + index), 2);
      bits |= (option(first + index) & 1) << index;
    }
    words += concat(first > 0 ? "," : "", json_text(first == 32 ? word : hex(bits, 8)));
  }
  return '[' + words + ']';
}

JsonObject logging(Device& device) {
  JsonObject members;
  members.add_number("SerialLog", serial_log_level(device)).add_number("WebLog", device.number("WebLog"));
  return members.add_number("TelePeriod", device.number("TelePeriod")).add("SetOption", packed_options(device));
}

JsonObject memory(Device& device) {
  JsonObject members;
  members.add_number("ProgramSize", program_file().st_size >> 10)
      .add_number("Free", device.host.limit("image_size") >> 10);
  return members.add_number("Heap", device.host.limit("memory") >> 10);
}

JsonObject network(Device& device) {
  const Network::Link& link = device.network.link();
  JsonObject members = facts(device, {"Hostname", "IPAddress"});
  return members.add_text("Gateway", link.gateway).add_text("Subnetmask", link.mask).add_text("Mac", device.mac_text());
}

JsonObject broker(Device& device) {
  JsonObject members = facts(device, {"MqttHost"});
  members.add_number("MqttPort", device.number("MqttPort"))
      .add_members(facts(device, {"MqttClient", "MqttUser"}).members());
  return members.add_number("MqttCount", device.number("MqttCount"));
}

JsonObject time(Device& device) {
  const std::int64_t now = unix_seconds(device.host);
  const auto [start, end] = device.zone.changes(now);
  const auto [sunrise, sunset] = device.sunrise_and_sunset();
  const auto clock_text = [](int minutes) { return duration_text(chrono::minutes(minutes)).substr(2, 5); };
  JsonObject members;
  members.add_text("UTC", utc_text(now) + 'Z').add_text("Local", to_text({local_time(device.host)}));
  members.add_text("StartDST", to_text({start}))
      .add_text("EndDST", to_text({end}))
      .add("Timezone", device.zone.describe(now));
  return members.add_text("Sunrise", clock_text(sunrise)).add_text("Sunset", clock_text(sunset));
}

std::string describe(Device& device, int wanted, const std::string& reported) {
  constexpr std::array plain_parts{general, parameters, firmware, logging, memory, network, broker, time};
  JsonObject members;
  for (std::size_t index = 0; index < status_parts.size(); ++index) {
    const auto [number, key] = status_parts.at(index);
    if (wanted != all_parts && wanted != number) continue;
    if (index < plain_parts.size()) {
      members.add(key, plain_parts.at(index)(device).text());
    } else {
      members.add(key, number == sensor_part ? device.telemetry.whole_sensor(reported) : device.telemetry.state());
    }
  }
  return members.text();
}

void show_status(Device& device, const mote_command& command) {
  int wanted = command.index == 0 ? all_parts : number_within(command, 0, INT32_MAX).value_or(-1);
  if (wanted == older_sensor_part) wanted = sensor_part;
  if (command.index > 1 || (wanted != all_parts && std::ranges::count(status_parts, wanted, &StatusPart::number) == 0))
    throw Unusable();
  const auto answer = [&device, wanted, id = command.id](const std::string& reported) {
    reply(device.host, id, describe(device, wanted, reported));
  };
  wanted == all_parts || wanted == sensor_part ? device.sensors.collect(nullptr, answer) : answer("");
}

void show_state(Device& device, const mote_command& command) {
  reply(device.host, command.id, device.telemetry.state());
}

}  // namespace

void add_status_commands(CommandTable& table) {
  table.add_late("Status", show_status);
  table.add_late("State", show_state);
}

}  // namespace mote::device
