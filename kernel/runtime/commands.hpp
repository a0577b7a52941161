// The dispatcher of console commands. mote/services/commands.h gives the rules.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "kernel/runtime/loop.hpp"

namespace mote {

struct Command {
  enum class Origin : std::uint8_t {
    owner,  // standard input or the control socket
    pack,   // and so perhaps a program or the network
  };

  static Command parse(std::string_view line);

  [[nodiscard]] std::optional<std::int32_t> number() const;
  /// As replies quote it.
  [[nodiscard]] std::string input() const;

  std::string word;  // the name and the index, in upper case
  std::string name;
  std::optional<std::int32_t> index;
  std::string payload;
  bool is_quiet = false;
  Origin origin = Origin::pack;
  mote_id id = 0;
};

class Commands {
 public:
  using Handler = std::function<void(const Command&)>;
  using Reply = std::function<void(const std::string& json, bool is_quiet)>;

  using Observer = std::function<void(const Command&, const std::string& json)>;
  /// Loads the pack that lists a service, if there is one. It may throw an Error.
  using Loader = std::function<void(const std::string& service)>;

  Commands(Loop& loop, const Clock& clock, Loader load) : loop_(loop), clock_(clock), load_(std::move(load)) {}

  /// Gives 0 if the name is taken. `flags` are those of mote_commands.
  mote_id add(Loop::Owner owner, std::string_view name, std::uint32_t flags, Handler handler);
  void remove(mote_id added);
  void observe(const void* pack, Observer observer) { observers_[pack] = std::move(observer); }
  /// The commands that this pack or slot added, and the replies that it waits for.
  void remove_all(const void* owner);
  [[nodiscard]] bool has_any_of_a_slot() const;

  /// The handler, and then `done`, are each called from the loop.
  void execute(const void* caller, std::string_view line, Command::Origin origin, Reply done);
  void reply(mote_id command, std::string json);
  /// `reason` may be empty.
  void refuse(mote_id command, std::string_view reason);
  void pass(mote_id command) {
    if (pending_.contains(command)) dispatch(command, false);
  }

 private:
  struct Entry {
    Loop::Owner owner;
    std::string name;
    std::uint32_t flags;
    Handler handler;
  };

  struct Pending {
    Command command;
    const void* caller;
    Reply done;
    mote_id entry = 0;  // that is to reply
  };

  [[nodiscard]] mote_id find(const Command& command, bool takes_override) const;
  void dispatch(mote_id id, bool takes_override);

  Loop& loop_;
  const Clock& clock_;
  Loader load_;
  std::map<const void*, Observer> observers_;
  std::map<mote_id, Entry> entries_;
  std::map<mote_id, Pending> pending_;
};

}  // namespace mote
