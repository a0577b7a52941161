#include "telemetry.hpp"

#include "device.hpp"

namespace mote::device {
namespace {

/// A program that keeps making up names must not fill the memory.
constexpr std::size_t largest_sample = 256 << 10;

std::string describe_wifi(Network& network) {
  // Of a cable, as of the best signal.
  const int signal = network.signal().value_or(-50);
  JsonObject wifi;
  wifi.add_number("AP", 1).add_text("SSId", network.link().interface).add_text("BSSId", "00:00:00:00:00:00");
  wifi.add_number("Channel", 0).add_text("Mode", "11n").add_number("RSSI", std::clamp(2 * (signal + 100), 0, 100));
  wifi.add_number("Signal", signal).add_number("LinkCount", network.link_count());
  return wifi.add_text("Downtime", duration_text(network.downtime())).text();
}

}  // namespace

std::string duration_text(Duration duration) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(duration);
  const std::string stamp = to_text({std::chrono::local_seconds(seconds)});
  return concat(seconds / std::chrono::days(1), stamp.substr(stamp.find('T')));
}

Telemetry::Telemetry(Device& device) : device_(device), timer_(device.host, [this] { send(); }) { schedule(); }

std::string Telemetry::state() const {
  JsonObject state;
  state.add_text("Time", to_text({local_time(device_.host)})).add_text("Uptime", duration_text(device_.uptime()));
  state.add_number("UptimeSec", device_.uptime().count()).add_number("Heap", device_.host.limit("memory") >> 10);
  state.add_text("SleepMode", "Dynamic").add_number("Sleep", 50).add_number("LoadAvg", 19);
  state.add_number("MqttCount", device_.number("MqttCount")).add_members(device_.outputs.describe_all().members());
  return state.add("Wifi", describe_wifi(device_.network)).text();
}

std::string Telemetry::sensor(const std::string& members) const {
  JsonObject object;
  object.add_text("Time", to_text({local_time(device_.host)})).add_members(members);
  const auto has = [&](const char* text) { return members.find(text) != std::string::npos; };
  if (has("\"Temperature") && !has("\"TempUnit\"")) object.add_text("TempUnit", "C");
  if (has("\"Pressure\"") && !has("\"PressureUnit\"")) object.add_text("PressureUnit", "hPa");
  return object.text();
}

std::string Telemetry::whole_sensor(const std::string& reported, bool names_only) const {
  return sensor(JsonObject().add_members(device_.sensors.members(names_only)).add_members(reported).members());
}

void Telemetry::schedule() {
  const std::chrono::seconds period(std::min<std::int64_t>(device_.store.number("TelePeriod"), 3600));
  period.count() > 0 ? timer_.start(device_.host.now() + period) : timer_.stop();
}

void Telemetry::send() {
  schedule();
  if (std::exchange(is_collecting_, true)) return;
  device_.sensors.collect(nullptr, [this](const std::string& reported) {
    is_collecting_ = false;
    const std::string members = JsonObject().add_members(device_.sensors.members()).add_members(reported).members();
    if (!device_.herald.is_heard_outside() && !members.empty())
      device_.host.log(MOTE_LOG_INFO, "RSL: SENSOR = " + sensor(members));
    if (!device_.herald.is_heard()) return;
    learn(reported);
    if (device_.store.number("TelePeriod") == 0) return;
    device_.herald.send_soon("STATE", state(), MOTE_MESSAGE_TELE);
    if (!members.empty()) device_.herald.send_soon("SENSOR", sensor(members), MOTE_MESSAGE_TELE);
  });
}

void Telemetry::send_state_soon() { device_.herald.send_soon("STATE", state(), MOTE_MESSAGE_TELE); }

void Telemetry::explore() {
  if (device_.herald.is_heard() && !sample_.empty())
    device_.sensors.collect(nullptr, [this](const std::string& reported) { learn(reported); });
}

void Telemetry::learn(const std::string& reported) {
  if (sample_.empty() || sample_.size() > largest_sample) sample_ = "{}";
  if (merge_objects(sample_, whole_sensor(reported, true))) device_.herald.announce(MOTE_DEVICE_NEW_VALUE);
}

}  // namespace mote::device
