// The one bridge that all programs add their accessories to, and its place on the network.
#pragma once

#include "mote/pack.hpp"
#include "runtime/machine.hpp"
#include "runtime/port.hpp"

namespace mote::homekit {

class Program;

class Hub : public PackState {
 public:
  explicit Hub(Host table);
  ~Hub() override;

  // These throw a Failure.

  /// Offers the accessories, listens and is announced. The last two do not happen in virtual time or in tests.
  void start(Program& program, const std::vector<Listing>& accessories);
  void reset();
  void forget(const std::string& program);

  /// With the last one that has started, the server stops.
  void stop(const Program& program);
  /// It is well formed. The manifest's comes first.
  void propose_code(const std::string& code);

  [[nodiscard]] bool is_started() const { return is_started_; }
  /// Or 0.
  [[nodiscard]] std::uint16_t port() const { return port_ ? port_->number() : 0; }
  /// Whether the code is of use now.
  [[nodiscard]] bool takes_code() const { return is_started_ && !server.is_paired() && !server.is_locked(); }
  [[nodiscard]] std::string qr_text() const;

  Host host;
  Machine machine{host, [this] { announcer_.start(host.now()); }};
  Server server;
  std::list<Program*> programs;

 private:
  void save();
  void announce();
  void withdraw();

  bool is_started_ = false;
  std::optional<Port> port_;
  mote_id service_ = 0;
  std::string instance_;
  std::vector<std::string> texts_;
  std::string shown_;
  Timer announcer_{host, [this] { announce(); }};
};

/// What to warn of, for a well formed code; or "".
std::string objection_to(const std::string& code);

}  // namespace mote::homekit
