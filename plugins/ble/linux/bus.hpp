// The system's D-Bus, driven from the loop. Nothing here waits.
#pragma once

#include <systemd/sd-bus.h>

#include <map>

#include "mote/cpp/host.hpp"

namespace mote::ble {

template <auto Release>
struct Releaser {
  void operator()(auto* object) const { Release(object); }
};

using Message = std::unique_ptr<sd_bus_message, Releaser<sd_bus_message_unref>>;
/// A reply that is awaited, a match or an object. It ends with this.
using Hook = std::unique_ptr<sd_bus_slot, Releaser<sd_bus_slot_unref>>;

/// A variant of one of the types that BlueZ's properties have.
struct Value {
  std::int64_t number = 0;
  std::string text;  // also bytes; of ManufacturerData the first entry, as it is advertised
  std::vector<std::string> texts;
};

struct Properties : std::map<std::string, Value, std::less<>> {
  /// Reads an a{sv}, and skips other types of values.
  static Properties read(sd_bus_message* message);

  [[nodiscard]] std::int64_t number(std::string_view name, std::int64_t absent = 0) const;
  [[nodiscard]] std::string text(std::string_view name) const;
};

std::string read_bytes(sd_bus_message* message);
/// What a reply has gone wrong with, or "".
std::string problem_of(sd_bus_message* reply);

class Bus {
 public:
  using Handler = std::function<void(sd_bus_message*)>;

  /// Throws a Failure. `lose` comes from the loop when the connection has broken, and may destroy this.
  Bus(Host host, std::function<void()> lose);
  Bus(const Bus&) = delete;
  Bus& operator=(const Bus&) = delete;
  ~Bus();

  [[nodiscard]] sd_bus* get() const { return bus_; }
  /// To bluetoothd, which it does not have started. The interface follows `org.bluez.` unless it has a dot.
  [[nodiscard]] Message request(const std::string& path, const std::string& interface, const char* member) const;
  [[nodiscard]] Hook call(const Message& request, Handler take_reply);
  void send(const Message& request);
  [[nodiscard]] Hook match(const char* rule, Handler take_signal);
  /// For after something else has been sent.
  void wake() { turn_.start(host_.now()); }

 private:
  void process();
  Hook attach(Handler handler, const std::function<int(sd_bus_slot**, sd_bus_message_handler_t, void*)>& add);

  Host host_;
  std::function<void()> lose_;
  sd_bus* bus_ = nullptr;
  Watch watch_{host_, [this](std::uint32_t /*events*/) { process(); }};
  Timer turn_{host_, [this] { process(); }};
  Timer limit_{host_, [this] { process(); }};
};

}  // namespace mote::ble
