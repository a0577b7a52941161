// What the pack keeps for one runtime: the store, and the terminals with the lines that they have typed.
#pragma once

#include <deque>

#include "conventions.hpp"
#include "mote/cpp/agenda.hpp"
#include "store.hpp"
#include "terminals/terminal.hpp"

namespace mote::bitlash {

class Runner;

/// One run of a line or of a function. Only one is under way in a slot.
struct Job {
  enum class Kind : std::uint8_t { startup, program, line, prompt, task };

  Kind kind = Kind::line;
  std::string text{};  // a line, or what the prompt function has printed
  std::weak_ptr<Terminal> terminal{};
  std::size_t task = 0;
};

inline constexpr std::size_t task_count = 10;

struct Task {
  std::string name;
  Duration interval{};
  Duration due{};
  std::weak_ptr<Terminal> terminal{};
};

class Shell : public PackState {
 public:
  explicit Shell(Host table);

  /// For the first slot that runs Bitlash. If there is none, the pack starts one.
  void submit(Job job);
  /// That slot; or null.
  [[nodiscard]] Runner* runner() const { return runners.empty() ? nullptr : runners.front(); }
  /// Tells its terminal, from the loop.
  void report_end(Job job);
  /// If lines wait, or there is something to rescue.
  void provide_runner();

  Host host;
  std::vector<Runner*> runners;
  Store store;
  std::deque<Job> typed;
  /// For `getkey` in a program that has no terminal.
  std::string keys;
  /// Those of the pack's own slot, when a fault of another pack has ended that.
  std::optional<std::array<std::int32_t, variable_count>> rescued_variables;
  std::array<std::optional<Task>, task_count> rescued_tasks;
  Agenda agenda{host};

 private:
  bool is_starting_ = false;
};

inline constexpr const char* own_slot_name = "(shell)";

}  // namespace mote::bitlash
