// What the pack keeps for one runtime, and for one script.
#pragma once

#include <map>
#include <random>

#include "bridge.hpp"
#include "linker.hpp"
#include "messages.hpp"
#include "mote/cpp/commands.hpp"
#include "mote/pack.hpp"
#include "numbers.hpp"
#include "page.hpp"
#include "schedule.hpp"

namespace mote::scripter {

struct Scripts : PackState {
  explicit Scripts(Host table);

  void services_changed() override;

  Host host;
  Facts facts{host};
  CommandSender sender{host};
  /// As the commands Script and Rule1 say.
  bool is_on = facts.number("Rule1") != 0;
  /// In the order of their starts. The command Script means the first.
  std::vector<Running*> running;

 private:
  Listener listener_;
  AddedCommand command_;
};

/// True once after each time that its count has grown.
struct Notice {
  bool take(std::int64_t count) { return std::exchange(seen, count) < count; }

  std::int64_t seen = 0;
};

class Running : public SlotState {
 public:
  using Action = std::function<void(Call)>;

  struct Subscription {
    std::string topic;
    std::string key;
  };

  struct Table {
    std::vector<std::string> entries;
    bool is_writable = false;
  };

  struct Filter {
    std::array<float, 5> values{};
    std::size_t position = 0;
  };

  Running(const Slot& handle, Scripts& all) : slot(handle), scripts(all) {}
  ~Running() override { std::erase(scripts.running, this); }

  /// When its functions and variables are there. `subroutines` has the name of each one's function on a line.
  void start(std::string_view subroutines);
  void ready() override { schedule.start(); }

  /// Has the action called in a turn of the script's own, in which it may run a function. If the result is true, `done`
  /// is called afterwards, with whether all went well.
  bool perform(Action action, std::function<void(bool)> done = {});
  void run_action(Call call, std::int32_t number);

  [[nodiscard]] bool has_variable(const std::string& name) const { return variables_.contains(name); }
  [[nodiscard]] bool has_subroutine(const std::string& name) const { return subroutines_.contains(name); }
  [[nodiscard]] bool is_text(const std::string& name) const;
  /// Of a variable that is a number; else 0.
  [[nodiscard]] float number(const std::string& name) const;
  /// As an assignment would, but the value is only ever data. Does nothing unless there is such a number or string.
  void assign(const std::string& name, std::string_view value) const;
  /// Assigns the parameters, and has the caller run it.
  void call_subroutine(Call call, const std::string& name, std::string_view arguments) const;

  Slot slot;
  Scripts& scripts;
  const Duration birth = slot.host().now();
  Schedule schedule{*this, slot};
  Messages messages{*this, slot};
  Linker linker{slot};
  Page page;
  std::optional<Bridge> bridge;

  NumberFormat format = first_format;
  std::int32_t source_length = 0;
  float log_level = 4;
  float is_handled = 0;
  std::array<Table, 3> tables;
  std::array<Filter, 2> filters;
  std::optional<std::mt19937> random;
  std::vector<std::int32_t> open_files;
  std::map<std::string, Subscription> subscriptions;  // by their variables
  /// What `Script?` has found.
  JsonObject answers;

  std::map<std::string_view, Notice> notices;
  std::int64_t clock_settings = 0;
  std::int64_t network_arrivals = 0;
  std::int64_t network_losses = 0;

 private:
  struct Subroutine {
    std::int32_t function = 0;
    std::vector<std::string> parameters;
  };

  void take_command(const std::string& name, const mote_command& command);

  std::int32_t performer_ = -1;
  std::int32_t last_action_ = 0;
  std::map<std::int32_t, Action> actions_;
  mote_id performing_caller_ = 0;
  std::map<std::string, std::int32_t> variables_;  // their globals, and those of what belongs to them
  std::map<std::string, Subroutine> subroutines_;
  std::list<AddedCommand> commands_;
};

}  // namespace mote::scripter
