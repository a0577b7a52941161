// The server's surroundings on Linux: the runtime's clock, a thread, and the file in the data folder.
#pragma once

#include "mote/cpp/worker.hpp"
#include "pairing/state_file.hpp"
#include "server/server.hpp"

namespace mote::homekit {

class Machine final : public Surroundings {
 public:
  Machine(Host host, std::function<void()> announce) : host_(host), announce_(std::move(announce)) {}

  /// Throws a Failure.
  Server load_server(const std::string& name);
  /// Waits for the disk, unless that has this state. False if it cannot, which it has logged.
  [[nodiscard]] bool save_now(const Octets& state) { return file_.report(write(file_.path(true), state, ++saves_)); }

  [[nodiscard]] Duration now() const override { return host_.now(); }
  void compute(std::function<void()> job, std::function<void()> done) override {
    worker_.run(std::move(job), std::move(done));
  }
  void save(Octets state, std::function<void(bool is_saved)> done) override;
  void log(const std::string& text) override { host_.log(MOTE_LOG_INFO, "HomeKit: " + text); }
  void announce() override { announce_(); }

 private:
  /// For either thread. A state never replaces one with a higher number.
  int write(const std::string& path, const Octets& state, std::uint64_t number);

  Host host_;
  std::function<void()> announce_;
  StateFile file_{host_, "homekit.state"};
  std::uint64_t saves_ = 0;

  std::mutex mutex_;  // for these two
  Octets saved_;
  std::uint64_t saved_number_ = 0;

  Worker worker_{host_};  // the last, since its jobs use the rest
};

}  // namespace mote::homekit
