#include "builtins/builtins.hpp"
#include "commands/commands.hpp"
#include "program.hpp"
#include "services.hpp"
#include "settings.hpp"
#include "steps.hpp"

namespace mote::device {
namespace {

class State : public Device {
 public:
  explicit State(Host table) : Device(table) {
    for (const auto add :
         {add_action_commands, add_power_commands, add_status_commands, add_time_commands, add_value_commands})
      add(commands_);
  }

 private:
  CommandTable commands_{*this};
  Services services_{*this};
  Steps steps_{*this};
};

}  // namespace
}  // namespace mote::device

const mote_pack* mote_describe_pack() {
  using namespace mote::device;
  static const mote::Pack<State, Program> pack(
      {.name = "device", .version = MOTE_VERSION},
      {log_builtins(), clock_builtins(), command_builtins(), state_builtins(), label_builtins()}, declared_settings());
  return pack.description();
}
