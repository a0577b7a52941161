// Console commands. See mote/services/commands.h.
#pragma once

#include <list>

#include "mote/cpp/host.hpp"
#include "mote/cpp/json.hpp"
#include "mote/services/commands.h"

namespace mote {

inline const mote_commands& command_service(Host host) {
  return *host.find_service<mote_commands>(MOTE_COMMANDS_SERVICE, MOTE_COMMANDS_VERSION);
}

/// An empty text is no reply.
inline void reply(Host host, mote_id command, const std::string& json) {
  command_service(host).reply(host.table(), command, json.c_str());
}

/// A command that ends with this object. Its handler replies, now or later, or throws the reason for a refusal.
class AddedCommand {
 public:
  using Handler = std::function<void(const mote_command&)>;

  AddedCommand(Host host, const std::string& name, Handler handler, std::uint32_t flags = 0, mote_slot* slot = nullptr)
      : host_(host),
        handler_(std::move(handler)),
        id_(command_service(host).add(host.table(), slot, name.c_str(), flags, &AddedCommand::handle, this)) {}
  AddedCommand(const AddedCommand&) = delete;
  AddedCommand& operator=(const AddedCommand&) = delete;
  ~AddedCommand() { command_service(host_).remove(host_.table(), id_); }

  /// False if another has the name.
  [[nodiscard]] bool is_added() const { return id_ != 0; }

 private:
  static void handle(void* user, const mote_command* command) {
    const auto& self = *static_cast<AddedCommand*>(user);
    try {
      self.handler_(*command);
    } catch (const std::exception& error) {
      command_service(self.host_).refuse(self.host_.table(), command->id, error.what());
    }
  }

  Host host_;
  Handler handler_;
  mote_id id_;
};

/// One whose handler returns the JSON value that follows the command's name in the reply.
struct ConsoleCommand : AddedCommand {
  ConsoleCommand(Host host, const std::string& name, std::function<std::string(const mote_command&)> handler)
      : AddedCommand(host, name, [host, name, handler = std::move(handler)](const mote_command& command) {
          const std::string index = command.has_index ? std::to_string(command.index) : "";
          reply(host, command.id, JsonObject().add(name + index, handler(command)).text());
        }) {}
};

/// Gives commands. It must live until its pack is unloaded.
class CommandSender {
 public:
  using Done = std::function<void(const std::string& json)>;

  explicit CommandSender(Host host) : host_(host) {}

  void execute(const std::string& line, Done done) {
    Pending& pending = pending_.emplace_back(Pending{this, std::move(done)});
    pending.place = std::prev(pending_.end());
    command_service(host_).execute(host_.table(), line.c_str(), &CommandSender::finish, &pending);
  }

 private:
  struct Pending {
    CommandSender* sender;
    Done done;
    std::list<Pending>::iterator place{};
  };

  static void finish(void* user, const char* json, bool /*is_quiet*/) {
    const Pending pending = std::move(*static_cast<Pending*>(user));
    pending.sender->pending_.erase(pending.place);
    pending.sender->host_.guard([&] { pending.done(json); });
  }

  Host host_;
  std::list<Pending> pending_;
};

}  // namespace mote
