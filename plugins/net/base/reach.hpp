// Which hosts programs may reach and need not verify, and where those are.
#pragma once

#include "base/address.hpp"
#include "base/errands.hpp"
#include "mote/cpp/agenda.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::net {

/// Names, `*.domain`, addresses and networks, from a setting that is one of them or a list.
class HostList {
 public:
  /// Throws BadSetting.
  HostList(Host host, const std::string& key);

  [[nodiscard]] bool is_given() const { return is_given_; }
  [[nodiscard]] bool has_networks() const { return !networks_.empty(); }
  /// By its name, or by its address if it is written as one.
  [[nodiscard]] bool has(const std::string& host) const;
  [[nodiscard]] bool has(const Address& address) const;

 private:
  void add(const std::string& text);

  bool is_given_ = false;
  std::vector<std::string> names_;
  std::vector<std::pair<std::string, std::size_t>> networks_;  // their bytes, and how many bits of those count
};

/// One or more addresses, or why there are none.
struct Found {
  std::vector<Address> addresses{};
  std::string problem{};
};

class Reach {
 public:
  Reach(Host host, Errands& errands);

  /// Throws a Failure for a host that is not allowed, whatever its addresses are.
  void check(const std::string& host) const;
  /// Gives only allowed addresses, from the loop, and within the time limit.
  void find(const std::string& host, int port, std::function<void(const Found&)> done);
  /// Nothing if that needs a look-up.
  [[nodiscard]] std::optional<Found> find_at_once(const std::string& host, int port) const;

  [[nodiscard]] bool verifies(const std::string& host) const { return !insecure_.has(host); }
  /// To follow the reason why a certificate was refused.
  static constexpr std::string_view trust_advice = "; add its issuer to net.tls.ca, or the host to net.tls.insecure";
  /// Unlike a bundle, a folder costs only the certificates that are needed.
  static constexpr const char* system_certificates = "/etc/ssl/certs";

  const Duration timeout;
  const std::optional<std::string> own_certificates;

 private:
  [[nodiscard]] Found filter(const std::string& host, int port, const std::vector<Address>& addresses) const;

  Host host_;
  Errands& errands_;
  HostList allowed_;
  HostList insecure_;
  std::map<std::string, std::pair<std::vector<Address>, Duration>> recent_;  // and until when they count
  Agenda agenda_;
};

}  // namespace mote::net
