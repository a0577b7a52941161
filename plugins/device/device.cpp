#include "device.hpp"

#include <sys/timerfd.h>

#include <charconv>
#include <random>

#include "program.hpp"
#include "settings.hpp"
#include "sun.hpp"

namespace mote::device {
namespace {

namespace chrono = std::chrono;

/// The number that follows a stem in a name; or 0.
int number_after(std::string_view stem, std::string_view name) {
  int number = 0;
  if (name.starts_with(stem)) std::from_chars(name.begin() + stem.size(), name.end(), number);
  return number;
}

}  // namespace

Device::Device(Host table)
    : host(table),
      store(host, default_values(host)),
      network(host,
              [this] {
                herald.announce(MOTE_DEVICE_NETWORK);
                for (Program* program : programs) program->follow_network();
              }),
      outputs(host, store, herald, wiring,
              [this] {
                if (store.number("SetOption59") != 0) telemetry.send_state_soon();
              }),
      clock_watch_(host, [this](std::uint32_t /*events*/) {
        clock_watch_.stop();
        clock_notices_ = Descriptor();
        watch_clock();
        for (Program* program : programs) program->note_clock();
      }) {
  sensors.add("device", [this](bool /*names_only*/) { return inputs.members(); });
  boot("Power on");
}

void Device::boot(const char* reason) {
  boot_time_ = chrono::floor<chrono::seconds>(host.now());
  passing = {{"Smlj", "1"}, {"RestartReason", reason}};
  store.set_quietly("BootCount", concat(store.number("BootCount") + 1));
}

void Device::restart() {
  sleep.stop_all([this] {
    boot("Software/System restart");
    backlog.clear();
    outputs.power_on();
    telemetry.forget_sample();
    herald.announce(MOTE_DEVICE_RESTARTED);
  });
}

std::string Device::mac() {
  if (!store.text("GivenMac").empty()) return store.text("GivenMac");
  if (host.is_sealed()) return "020000000001";
  if (store.text("Mac").size() != 12) {
    // The bit of 02 marks an address that no maker has given out.
    std::string digits = "02";
    for (std::random_device random; digits.size() < 12;) digits += "0123456789ABCDEF"[random() % 16];
    store.set("Mac", digits, {});
  }
  return store.text("Mac");
}

std::string Device::mac_text() {
  std::string text = mac();
  for (std::size_t at = 2; at < text.size(); at += 3) text.insert(at, ":");
  return text;
}

std::string Device::name_or_default(std::string_view name) {
  std::string text = store.text(name);
  if (const std::size_t at = text.find("%06X"); at != std::string::npos && name.ends_with("Topic"))
    return text.replace(at, 4, mac().substr(6));
  if (!text.empty()) return text;
  if (name == "DeviceName") return store.text("Topic").find('%') == std::string::npos ? store.text("Topic") : "mote";
  if (const int number = number_after("FriendlyName", name))
    return concat(fact("DeviceName"), number > 1 ? concat(number) : "");
  if (name != "Hostname") return text;
  // As the firmware does: the topic, and the last 13 bits of the MAC.
  text = fact("Topic").substr(0, 58);
  std::ranges::replace_if(
      text, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
  return concat(text, "-", concat(10'000 + (std::strtol(mac().substr(8).c_str(), nullptr, 16) & 0x1FFF)).substr(1));
}

std::string Device::fact(std::string_view name) {
  if (name == "Mac") return mac();
  if (name == "Version") return concat(firmware_version, "(mote)");
  if (name == "IPAddress") return network.link().address;
  if (name == "Network") return network.link().is_up ? "1" : "0";
  if (name == "Outputs") return outputs.kinds();
  if (name == "OutputMask") return concat(static_cast<std::uint32_t>(outputs.mask()));
  if (name == "SensorSample") return telemetry.sample();
  if (const int number = number_after("Switch", name)) return inputs.switch_level(number) ? "1" : "";
  if (const int number = number_after("Button", name)) return inputs.has_button(number) ? "1" : "";
  if (const int number = number_after("Pressed", name)) return inputs.is_pressed(number) ? "1" : "";
  for (const Texts* texts : {&passing, &told}) {
    if (const auto found = texts->find(name); found != texts->end()) return found->second;
  }
  return name_or_default(name);
}

void Device::set(const std::string& name, const std::string& value) {
  if (store.set(name, value)) herald.announce(MOTE_DEVICE_CHANGED);
}

std::array<int, 2> Device::sunrise_and_sunset() const {
  const std::int64_t now = unix_seconds(host);
  const auto local = local_time(host);
  const chrono::sys_seconds noon(chrono::seconds(now) +
                                 (chrono::floor<chrono::days>(local) + chrono::hours(12) - local));
  const Daylight daylight = daylight_around(noon, store.degrees("Latitude"), store.degrees("Longitude"));
  if (daylight.is_endless) return {0, 24 * 60 - 1};
  const auto minutes = [&](chrono::sys_seconds time) {
    const auto there = chrono::round<chrono::minutes>(local_seconds_at(host, time.time_since_epoch().count()));
    return static_cast<int>((there - chrono::floor<chrono::days>(there)).count());
  };
  return {minutes(daylight.sunrise), minutes(daylight.sunset)};
}

void Device::watch_clock() {
  if (clock_notices_.is_open() || host.is_virtual_time()) return;
  clock_notices_ = Descriptor(::timerfd_create(CLOCK_REALTIME, TFD_CLOEXEC | TFD_NONBLOCK));
  const itimerspec never{.it_value = {.tv_sec = std::numeric_limits<time_t>::max()}};
  if (::timerfd_settime(clock_notices_.get(), TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, nullptr) == 0)
    clock_watch_.start(clock_notices_.get(), MOTE_READABLE);
}

}  // namespace mote::device
