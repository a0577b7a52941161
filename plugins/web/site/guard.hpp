// Who may ask for what: host names, origins and the password. docs/web.md has the rules.
#pragma once

#include <map>

#include "http/message.hpp"
#include "mote/cpp/device.hpp"

namespace mote::web {

enum class Access : std::uint8_t {
  asset,     // is the same on every device, so anyone may have it
  page,      // another site may link to it, as long as the link asks for nothing more
  action,    // reads or changes something
  command,   // the same, and the password may be among its arguments
  endpoint,  // a program's own, which the manifest can leave open
};

class Guard {
 public:
  /// Throws BadSetting.
  explicit Guard(Host host);

  [[nodiscard]] bool has_password() const { return !password_.empty(); }
  /// The port of the pages, whose scripts may read from the second port.
  void set_main_port(int port) { main_port_ = port; }

  /// False if it has responded. It gives the exchange the headers that each response needs.
  bool admits(Exchange& exchange, Access access);

 private:
  enum class Provenance : std::uint8_t { own, unknown, foreign };

  struct Suspect {
    int failures = 0;
    Duration next_try{};
  };

  [[nodiscard]] bool is_own_name(const std::string& name, bool is_open) const;
  [[nodiscard]] bool is_listed(const std::string& origin) const;
  [[nodiscard]] bool is_trusted(const std::string& origin, const Request& request) const;
  [[nodiscard]] Provenance provenance_of(const Request& request) const;
  /// False if it has responded.
  bool logs_in(Exchange& exchange, const std::string& login, Access access);

  Host host_;
  Facts facts_{host_};
  std::string password_;
  bool has_open_endpoints_;
  std::vector<std::string> names_;
  std::vector<std::string> origins_;
  std::string common_headers_;
  int main_port_ = 0;
  std::map<std::string, Suspect> suspects_;
};

}  // namespace mote::web
