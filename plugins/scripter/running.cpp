#include "running.hpp"

#include "mote/cpp/failure.hpp"
#include "mote/services/slots.h"

namespace mote::scripter {
namespace {

/// A `;` outside quotes ends a statement. Each question gets its `?`.
std::string lines_of(std::string_view payload) {
  const std::string start = payload.starts_with('?') ? "\n?" : "\n";
  std::string text = ">" + start;
  bool is_quoted = false;
  for (std::size_t at = 1; at < payload.size(); ++at) {
    if (payload[at] == '"' && payload[at - 1] != '\\') is_quoted = !is_quoted;
    payload[at] == ';' && !is_quoted ? text += start : text += payload[at];
  }
  return text;
}

void run_from_console(Running& script, const mote_command& command) {
  const auto problem = std::make_shared<std::string>("the script has stopped, or the log has its fault");
  const auto run = [&script, problem, text = lines_of(command.payload)](Call call) {
    script.answers = {};
    try {
      call.call_instead(script.linker.link("(console)", text));
      problem->clear();
    } catch (const Failure& failure) {
      *problem = failure.what();
    }
  };
  const auto done = [&script, problem, id = command.id, payload = std::string(command.payload)](bool completed) {
    const Host host = script.slot.host();
    if (!completed || !problem->empty()) return command_service(host).refuse(host.table(), id, problem->c_str());
    JsonObject members;
    reply(host, id,
          (payload[0] == '?' ? members.add("script", script.answers.text()) : members.add_text("Script", payload))
              .text());
  };
  if (!script.perform(run, done)) fail("the script cannot take it now");
}

}  // namespace

Scripts::Scripts(Host table)
    : host(table),
      listener_(host, [this](mote_device_event /*event*/) { is_on = facts.number("Rule1") != 0; }),
      command_(
          host, "Script",
          [this](const mote_command& command) {
            if (*command.payload != '>' && *command.payload != '?')
              return command_service(host).pass(host.table(), command.id);
            if (running.empty()) fail("no script is running");
            run_from_console(*running.front(), command);
          },
          MOTE_COMMAND_OVERRIDE) {}

void Scripts::services_changed() {
  for (Running* script : running) {
    if (script->bridge) script->bridge->follow_services();
  }
}

void Running::start(std::string_view subroutines) {
  if (std::exchange(performer_, slot.find_function(performer).value_or(-1)) >= 0) return;
  // The helper that runs a descriptor's code is not listed, and is not meant by commands.
  const auto& slots = *slot.host().find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  for (std::uint32_t index = 0; const mote_slot* listed = slots.at(slot.host().table(), index); ++index) {
    if (listed == slot.handle()) scripts.running.push_back(this);
  }
  for (std::int32_t number = 0; const auto global = slot.global(number); ++number) variables_[global->name] = number;
  while (!subroutines.empty()) {
    std::string_view head = take_field(subroutines, "\n");
    const auto function = slot.find_function(std::string(head).c_str());
    const std::string name(take_field(head, "(").substr(function ? 1 : 0));
    if (!function) continue;
    Subroutine& subroutine = subroutines_[name] = {*function};
    while (!head.empty()) subroutine.parameters.emplace_back(take_field(head, " )"));
    commands_.emplace_back(slot.host(), name, std::bind_front(&Running::take_command, this, name),
                           MOTE_COMMAND_OVERRIDE, slot.handle());
  }
  messages.start();
  if (!scripts.is_on) slot.host().log(MOTE_LOG_WARNING, concat(slot.name(), " is paused until the command 'Script 1'"));
}

void Running::take_command(const std::string& name, const mote_command& command) {
  const Host host = slot.host();
  if (!scripts.is_on || messages.is_giving(command.word)) return command_service(host).pass(host.table(), command.id);
  const auto run = [this, name, payload = std::string(command.payload)](Call call) {
    call_subroutine(call, name, payload);
  };
  const auto done = [host, name, id = command.id](bool completed) {
    completed ? reply(host, id, JsonObject().add_text(name, "Done").text())
              : command_service(host).refuse(host.table(), id, "the subroutine did not come to its end");
  };
  if (!perform(run, done)) fail("the script cannot take it now");
}

bool Running::perform(Action action, std::function<void(bool)> done) {
  const std::int32_t number = last_action_ = last_action_ % INT32_MAX + 1;
  const mote_value argument = make_value(number);
  const auto finish = [this, number, done = std::move(done)](bool completed, mote_scalar /*result*/) {
    if (actions_.erase(number) == 0) messages.forget_all(performing_caller_);
    if (done) done(completed);
  };
  if (!slot.fire(performer_, MOTE_FIRE_EVENT, {&argument, 1}, finish)) return false;
  actions_[number] = std::move(action);
  return true;
}

void Running::run_action(Call call, std::int32_t number) {
  performing_caller_ = call.caller();
  if (const auto action = actions_.extract(number)) action.mapped()(call);
}

bool Running::is_text(const std::string& name) const {
  return has_variable(name) && slot.global(variables_.at(name)).value().value.type == MOTE_CHAR;
}

float Running::number(const std::string& name) const {
  const auto global = has_variable(name) ? slot.global(variables_.at(name)) : std::nullopt;
  return global && global->is_scalar ? to_float(Array(global->value).element(0)) : 0;
}

void Running::assign(const std::string& name, std::string_view value) const {
  if (!has_variable(name) || name.find_first_of(".(") != std::string::npos) return;
  const std::int32_t number = variables_.at(name);
  const mote_global global = slot.global(number).value();
  if (global.is_scalar && global.value.type == MOTE_INT && value != "ON" && value != "true")
    return slot.write_global(
        number, make_value(static_cast<std::int32_t>(std::strtoll(std::string(value).c_str(), nullptr, 10))));
  if (global.is_scalar) return slot.write_global(number, make_value(state_number(value)));
  if (global.value.type != MOTE_CHAR) return;
  MutableArray(global.value).assign(value);
  if (const auto flag = variables_.find(name + ".updated"); flag != variables_.end())
    slot.write_global(flag->second, make_value(1));
}

void Running::call_subroutine(Call call, const std::string& name, std::string_view arguments) const {
  const Subroutine& subroutine = subroutines_.at(name);
  for (const std::string& parameter : subroutine.parameters) {
    arguments = trimmed(arguments);
    assign(parameter, &parameter == &subroutine.parameters.back() ? arguments : take_field(arguments, " ,"));
  }
  call.call_instead(subroutine.function);
}

}  // namespace mote::scripter
