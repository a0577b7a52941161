// What the pack keeps for one program: its commands, and the callbacks that the device fires.
#pragma once

#include "device.hpp"
#include "mote/cpp/suspension.hpp"

namespace mote::device {

class Program : public SlotState {
 public:
  Program(const Slot& slot, Device& shared);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() override;

  void ready() override;
  void follow_network();
  void note_clock() const;
  /// Queues a callback, if the program has it.
  void fire(const char* callback, const std::optional<std::string>& text = std::nullopt) const;

  /// Throws a Failure.
  void add_command(const std::string& prefix);
  /// What Command is to reply. False if it is not running.
  bool respond(std::string_view text, bool appends);
  /// For tasmCmd. The command runs while the caller waits, with the array to fill as its second argument.
  std::int32_t give_command(Call call, const std::string& line);

  Device& device;
  std::optional<Reporter> reporter;
  std::int32_t wakeup_cause;

 private:
  struct Request {
    mote_id id;
    std::string name;
    std::string argument;
    Duration limit;
    std::optional<std::string> response{};
  };

  void find_reporter();
  void take(const std::string& prefix, const mote_command& command);
  void run_next();
  void finish(bool completed);
  void refuse_stale();

  Slot slot_;
  bool is_ready_ = false;
  bool knows_network_ = false;  // as being up
  bool has_initialised_ = false;
  std::map<std::string, AddedCommand> commands_;  // by prefix, in capitals
  std::deque<Request> requests_;
  bool is_answering_ = false;  // the first of them
  Timer staleness_;
  Timer first_turn_{slot_, [this] { find_reporter(); }};
};

}  // namespace mote::device
