// The device, for packs that require it. See mote/services/device.h.
#pragma once

#include "mote/cpp/host.hpp"
#include "mote/services/device.h"

namespace mote {

class Facts {
 public:
  explicit Facts(Host host) : table(*host.find_service<mote_device>(MOTE_DEVICE_SERVICE, MOTE_DEVICE_VERSION)) {}

  std::string operator[](const std::string& name) const { return table.fact(table.self, name.c_str()); }
  [[nodiscard]] std::int64_t number(const std::string& name) const {
    return std::strtoll((*this)[name].c_str(), nullptr, 10);
  }
  /// The device reports changes of the network only once it has been asked about that.
  void watch_network() const { table.fact(table.self, "Network"); }
  void set(const char* name, const std::string& value) const { table.set_fact(table.self, name, value.c_str()); }

  const mote_device& table;
};

/// Listens to the device until it is destroyed.
class Listener {
 public:
  using OnEvent = std::function<void(mote_device_event)>;
  using OnMessage = std::function<void(const char* topic, const char* payload, std::uint32_t flags)>;

  Listener(Host host, OnEvent on_event, OnMessage on_message = {}, bool is_local = false)
      : host_(host), facts_(host), on_event_(std::move(on_event)), on_message_(std::move(on_message)) {
    const mote_device_listener listener{sizeof listener, this, on_message_ ? &Listener::message : nullptr,
                                        &Listener::event, is_local};
    id_ = facts_.table.listen(facts_.table.self, &listener);
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() { facts_.table.forget(facts_.table.self, id_); }

 private:
  static void message(void* user, const char* topic, const char* payload, std::uint32_t flags) {
    const auto& self = *static_cast<Listener*>(user);
    self.host_.guard([&] { self.on_message_(topic, payload, flags); });
  }

  static void event(void* user, std::uint32_t event) {
    const auto& self = *static_cast<Listener*>(user);
    self.host_.guard([&] { self.on_event_(static_cast<mote_device_event>(event)); });
  }

  Host host_;
  Facts facts_;
  OnEvent on_event_;
  OnMessage on_message_;
  mote_id id_ = 0;
};

/// Keeps a run in real time going, as a listener or a broker does.
class Lifeline {
 public:
  explicit Lifeline(Host host) : timer_(host, [] {}) {
    if (!host.is_virtual_time()) timer_.start(Duration::max(), {}, MOTE_KEEP_ALIVE);
  }

 private:
  Timer timer_;
};

}  // namespace mote
