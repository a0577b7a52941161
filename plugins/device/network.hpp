// The machine's connection, as a device reports that of its Wi-Fi.
#pragma once

#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/host.hpp"

namespace mote::device {

/// It looks at the system only once somebody asks.
class Network {
 public:
  /// Of the interface with the default route, or else the first that has an address.
  struct Link {
    bool is_up = false;
    bool has_cable = false;  // on any interface
    std::string interface {};
    std::string address = "0.0.0.0";
    std::string mask = "0.0.0.0";
    std::string gateway = "0.0.0.0";
    std::string all_addresses{};

    bool operator==(const Link&) const = default;
  };

  Network(Host host, std::function<void()> changed);

  const Link& link();
  /// How often it has come up.
  [[nodiscard]] int link_count() const { return link_count_; }
  [[nodiscard]] Duration downtime() const;
  /// In dBm; or nothing for a cable.
  std::optional<int> signal();
  /// From now on, in place of the system's.
  void simulate(bool is_up);

 private:
  void take(Link link);
  [[nodiscard]] Link read() const;

  Host host_;
  std::function<void()> changed_;
  std::optional<Link> link_;
  int link_count_ = 0;
  Duration downtime_{};
  Duration last_change_{};
  Descriptor notices_;
  Watch watch_;
};

}  // namespace mote::device
