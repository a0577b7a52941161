// The accessory server, without sockets, files, threads or a clock.
#pragma once

#include <list>

#include "model/bridge.hpp"

namespace mote::homekit {

class Session;

class Surroundings {
 public:
  Surroundings() = default;
  Surroundings(const Surroundings&) = delete;
  Surroundings& operator=(const Surroundings&) = delete;
  virtual ~Surroundings() = default;

  [[nodiscard]] virtual Duration now() const = 0;
  /// Runs `job`, which does not throw, on any thread; and then `done` on this one.
  virtual void compute(std::function<void()> job, std::function<void()> done) = 0;
  /// Replaces what is stored, for good. A failure has been logged.
  virtual void save(Octets state, std::function<void(bool is_saved)> done) = 0;
  virtual void log(const std::string& text) = 0;
  /// What mDNS and the user are told may have changed.
  virtual void announce() = 0;
};

class Server {
 public:
  /// After that many wrong codes, HAP has pairing refused for good.
  static constexpr std::uint64_t most_attempts = 100;

  Server(Surroundings& outside, Records saved, std::string name);

  [[nodiscard]] bool is_paired() const { return !records.pairings.empty(); }
  [[nodiscard]] bool is_locked() const { return records.failed_attempts >= most_attempts; }
  [[nodiscard]] bool has_subscribers() const;
  /// The TXT record of `_hap._tcp`.
  [[nodiscard]] std::vector<std::string> announcement() const;

  /// Ends the sessions of those who have been removed. Without an administrator, that is all.
  void follow_pairings();
  /// Becomes another accessory, which nobody has paired with.
  void reset();

  Surroundings& surroundings;
  Records records;
  Bridge bridge;
  std::string code = records.setup_code;
  std::list<Session*> sessions;

 private:
  void identify(const std::string& name);

  Duration next_identification_{};
};

}  // namespace mote::homekit
