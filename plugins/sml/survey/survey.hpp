// The commands for getting to know a meter: MeterScan and MeterRecord.
#pragma once

#include "driver/driver.hpp"
#include "mote/cpp/agenda.hpp"
#include "mote/cpp/commands.hpp"

namespace mote::sml {

/// A command's payload: a pin, a baud rate, seconds with an s, and a file, each optional and in any order.
struct Errand {
  /// Throws a Failure.
  explicit Errand(const mote_command& command);

  /// For a line on that pin.
  [[nodiscard]] MeterLine meter_at(int rate) const;

  mote_id id;
  int pin = 3;
  std::optional<int> baud;
  std::optional<std::chrono::seconds> duration;
  std::string file;
};

/// It calls `done` and replies to its command, and is then destroyed from the loop, before any next command.
class Job {
 public:
  Job() = default;
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  virtual ~Job() = default;
};

/// Each throws a Failure.
std::unique_ptr<Job> start_scan(Driver& driver, const Errand& errand, std::function<void()> done);
std::unique_ptr<Job> start_recording(Driver& driver, const Errand& errand, std::function<void()> done);

/// Replies with what `make` gives, or with its Failure.
void conclude(Host host, const Errand& errand, const char* name, const std::function<JsonObject()>& make);

/// One job at a time.
class Survey {
 public:
  explicit Survey(Driver& driver);

 private:
  using Starter = decltype(&start_scan);
  void start(Starter starter, const mote_command& command);

  Driver& driver_;
  std::unique_ptr<Job> job_;
  Agenda agenda_;
  AddedCommand scan_;
  AddedCommand record_;
};

}  // namespace mote::sml
