// Console commands that reply at once. See mote/services/commands.h.
#pragma once

#include "mote/cpp/host.hpp"
#include "mote/cpp/json.hpp"
#include "mote/services/commands.h"

namespace mote {

/// A command that ends with this object.
class ConsoleCommand {
 public:
  /// Returns the JSON value that follows the command's name in the reply. What it throws is the reason of an error.
  using Handler = std::function<std::string(const mote_command&)>;

  ConsoleCommand(Host host, std::string name, Handler handler)
      : host_(host),
        commands_(*host.find_service<mote_commands>(MOTE_COMMANDS_SERVICE, MOTE_COMMANDS_VERSION)),
        name_(std::move(name)),
        handler_(std::move(handler)),
        id_(commands_.add(host.table(), nullptr, name_.c_str(), 0, &ConsoleCommand::handle, this)) {}
  ConsoleCommand(const ConsoleCommand&) = delete;
  ConsoleCommand& operator=(const ConsoleCommand&) = delete;
  ~ConsoleCommand() { commands_.remove(host_.table(), id_); }

 private:
  [[nodiscard]] std::string answer(const mote_command& command) const {
    try {
      const std::string index = command.has_index ? std::to_string(command.index) : "";
      return JsonObject().add(name_ + index, handler_(command)).text();
    } catch (const std::exception& error) {
      const std::string input = std::string(command.word) + (*command.payload != '\0' ? " " : "") + command.payload;
      JsonObject reply;
      return reply.add_text("Command", "Error").add_text("Input", input).add_text("Reason", error.what()).text();
    }
  }

  static void handle(void* user, const mote_command* command) {
    const auto& self = *static_cast<ConsoleCommand*>(user);
    self.host_.guard([&] { self.commands_.reply(self.host_.table(), command->id, self.answer(*command).c_str()); });
  }

  Host host_;
  const mote_commands& commands_;
  std::string name_;
  Handler handler_;
  mote_id id_;
};

}  // namespace mote
