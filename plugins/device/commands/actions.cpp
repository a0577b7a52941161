// The commands that do something else than switching.
#include "commands/commands.hpp"
#include "program.hpp"

namespace mote::device {
namespace {

/// For the reply to leave, and so that a program that always restarts does not spin.
constexpr Duration restart_delay = std::chrono::seconds(1);

JsonObject queue(Device& device, const mote_command& command) {
  if (*command.payload == '\0') return JsonObject().add_text("Backlog", device.backlog.clear() ? "Aborted" : "Empty");
  device.backlog.add(command.payload, command.index % 2 == 1, command.index >= 2);
  return {};
}

JsonObject publish(Device& device, const mote_command& command) {
  const std::string_view text = command.payload;
  const std::size_t end = std::min(text.find(' '), text.size());
  std::string topic(text.substr(0, end));
  if (topic.empty() || topic.find('+') != std::string::npos) throw Unusable();
  std::ranges::replace(topic, '#', ' ');
  const std::string payload(text.substr(std::min(text.find_first_not_of(' ', end), text.size())));
  if (!device.herald.is_heard())
    device.host.log(MOTE_LOG_DEBUG, concat("there is no broker to publish ", topic, " on"));
  device.herald.send(topic, payload, command.index == 2 ? MOTE_MESSAGE_RETAINED : 0);
  return {};
}

JsonObject raise_event(Device& device, const mote_command& command) {
  for (const Program* program : device.programs) {
    if (*command.payload != '\0') program->fire("Event", command.payload);
  }
  return JsonObject().add_text("Event", "Done");
}

JsonObject restart(Device& device, const mote_command& command) {
  const auto kind = number_within(command, 1, 2);
  if (!kind) return JsonObject().add_text("Restart", "1 to restart, 2 to halt");
  device.agenda.add([&device, kind] { kind == 1 ? device.restart() : device.sleep.stop_all({}); }, restart_delay);
  return JsonObject().add_text("Restart", kind == 1 ? "Restarting" : "Halting");
}

}  // namespace

void add_action_commands(CommandTable& table) {
  table.add("Backlog", queue, 0, 3);
  table.add("Publish", publish, 1, 2);
  table.add("Event", raise_event);
  table.add("Restart", restart);
}

}  // namespace mote::device
