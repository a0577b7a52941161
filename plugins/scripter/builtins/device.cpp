// Commands, messages, and the special variables that the device's own builtins do not give.
#include <strings.h>

#include "builtins/builtins.hpp"
#include "mote/cpp/timestamp.hpp"
#include "mote/services/slots.h"

namespace mote::scripter {
namespace {

constexpr std::int64_t start_of_2019 = 1'546'300'800;

bool take_word(std::string_view& text, std::string_view word) {
  text = text.substr(std::min(text.find_first_not_of(" \t_"), text.size()));
  if (text.size() < word.size() || ::strncasecmp(text.data(), word.data(), word.size()) != 0) return false;
  text = trimmed(text.substr(std::min(text.find_first_not_of("0123456789", word.size()), text.size())));
  return true;
}

/// Whether it, or any part of it as a backlog, is `Script >` or `Script?`.
bool runs_code(std::string_view line) {
  for (bool is_backlog = false; !line.empty();) {
    std::string_view part = take_field(line, ";");
    while (take_word(part, "Backlog")) is_backlog = true;
    if (take_word(part, "Script") && (part.starts_with('>') || part.starts_with('?'))) return true;
    if (!is_backlog) break;
  }
  return false;
}

bool give(Call call, Running& script, std::string_view line, std::int32_t kind, std::int32_t may_run_code) {
  if (may_run_code == 0 && runs_code(line)) {
    call.warn("a substituted value would have been run as code, so the command is not given");
  } else if (!trimmed(line).empty()) {
    script.messages.give(call, std::string(trimmed(line)), static_cast<CommandKind>(kind));
  }
  return false;
}

void forget_reply(Call call, Running& script) { script.messages.forget_latest(call.caller()); }

bool has_member(Call call, const Running& script, std::string_view name, std::int32_t index) {
  return script.messages.member(call, name, index).has_value();
}

float member(Call call, const Running& script, std::string_view name, std::int32_t index) {
  return state_number(script.messages.member(call, name, index).value_or(""));
}

void member_text(Call call, const Running& script, std::string_view name, std::int32_t index, TextBuffer target) {
  target.assign(script.messages.member(call, name, index).value_or(""));
}

bool lacks_body(std::string_view parameters) { return trimmed(parameters.substr(parameters.find(']') + 1)) == "*"; }

void announce_lights(Call call, Running& script, std::string_view lines) {
  attempt(call, 0, [&] {
    const auto& slots = *call.host().find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
    for (const char* service : {MOTE_ROUTES_SERVICE, MOTE_MULTICAST_SERVICE}) {
      if (call.host().load_service<void>(service, 1) == nullptr ||
          slots.find_service(call.slot().handle(), service, 1) == nullptr)
        fail(">H needs the packs web and net; add them under 'packs'");
    }
    return script.bridge.emplace(script, lines).follow_services(), 0;
  });
}

// Time

template <std::int64_t Unit>
float elapsed(Call call, const Running& script) {
  call.poll_clock(Duration(Unit));
  const std::int64_t count = (call.host().now() - script.birth) / Duration(Unit);
  // The firmware's counters have 32 bits.
  return static_cast<float>(static_cast<std::uint32_t>(count));
}

std::int32_t epoch(Call call) {
  call.poll_clock(std::chrono::seconds(1));
  return static_cast<std::int32_t>(unix_seconds(call.host()) - start_of_2019);
}

void stamp(Call call, TextBuffer target) { target.assign(to_text({local_time(call.host())})); }

// What is true once

void note_time(Running& script) { ++script.clock_settings; }
bool has_booted(Running& script) { return script.notices["boot"].take(1); }
bool has_time(Running& script) { return script.notices["tinit"].take(1); }
bool has_new_time(Running& script) { return script.notices["tset"].take(script.clock_settings); }
bool has_met_broker(Running& script) { return script.notices["mqttc"].take(script.scripts.facts.number("MqttCount")); }

bool has_lost_broker(Running& script) {
  const Facts& facts = script.scripts.facts;
  return script.notices["mqttd"].take(facts.number("MqttCount") - facts.number("MqttConnected"));
}

bool has_met_network(Running& script) {
  if (script.scripts.facts.number("Network") == 0) return false;
  return script.notices["wific"].take(script.network_arrivals + 1);
}

bool has_lost_network(Running& script) {
  script.scripts.facts.watch_network();
  return script.notices["wifid"].take(script.network_losses);
}

// The device

/// Its pin is low while it is pressed.
bool button(const Running& script, std::int32_t number) {
  if (number < 1 || number > Messages::most_buttons || script.scripts.facts[concat("Button", number)].empty())
    return false;
  return (script.messages.buttons >> (number - 1) & 1) == 0;
}

/// A descriptor's counters take the place of the device's.
float pulses(const Running& script, std::int32_t number) {
  const Facts& facts = script.scripts.facts;
  return static_cast<float>(
      facts.number(concat(facts[concat("MeterCounter", number)].empty() ? "Counter" : "MeterCounter", number)));
}

void address(const Running& script, TextBuffer target) {
  std::string digits = script.scripts.facts["Mac"];
  for (char& digit : digits) digit = static_cast<char>(std::tolower(digit));
  target.assign(digits);
}

/// A monitor of one phase has a number where others have an array.
void energy_path(std::int32_t index, std::int32_t is_single, TextBuffer target) {
  constexpr std::array totals{"Start", "Today", "Yesterday"};
  constexpr std::array phases{"Voltage", "Current", "Power"};
  std::string name = "?";
  if (index == 0 && is_single != 0) name = "Total";
  if (index >= 10 && index <= 12 && is_single != 0) name = totals.at(index - 10);
  if (index >= 1 && index <= 9 && is_single == 0) name = concat(phases.at((index - 1) / 3), "#", (index - 1) % 3);
  if (index >= 1 && index <= 9 && is_single != 0 && index % 3 == 1) name = phases.at(index / 3);
  target.assign("ENERGY#" + name);
}

float version() { return 5.4F; }
std::int32_t source_length(const Running& script) { return script.source_length; }
float stack_size(Call call) { return static_cast<float>(call.host().limit("stack")); }

float memory_used(Call call) {
  mote_slot_status status{.size = sizeof status};
  call.host().find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION)->status(call.slot().handle(), &status);
  return static_cast<float>(status.memory);
}

template <float Running::*Member>
float get(const Running& script) {
  return script.*Member;
}

template <float Running::*Member>
void set(Running& script, float value) {
  script.*Member = value;
}

constexpr auto builtins = std::array{
    function<give>("scripter.command", "line, kind, may_run_code",
                   "Give a command. 1 if its reply is now the message."),
    function<forget_reply>("scripter.forget_reply", "", "End that."),
    function<has_member>("scripter.has_member", "name, index", "1 if the message has it."),
    function<member>("scripter.member", "name, index", "Its number."),
    function<member_text>("scripter.member_text", "name, index, buffer", "Its text."),
    function<lacks_body>("scripter.lacks_body", "parameters", "1 if a mail's text is to be that of >m."),
    function<announce_lights>("scripter.hue", "lines", "Be a Hue bridge with the lights of >H."),
    function<energy_path>("scripter.energy_path", "index, is_single, buffer", "Where SENSOR may have `enrg[index]`."),
    function<note_time>("scripter.note_time", "", "The clock has been set."),
    variable<elapsed<60'000'000>>("script.uptime", "Minutes since the script's start."),
    variable<elapsed<1'000'000>>("script.upsecs", "Seconds since then."),
    variable<elapsed<1000>>("script.millis", "Milliseconds since then."),
    variable<elapsed<1>>("script.micros", "Microseconds since then."),
    variable<epoch>("script.epoch", "Seconds since the start of 2019."),
    function<stamp>("script.tstamp", "buffer", "The local date and time."),
    variable<has_booted>("script.boot", "1 once."),
    variable<has_time>("script.tinit", "1 once."),
    variable<has_new_time>("script.tset", "1 once after each setting of the clock."),
    variable<has_met_broker>("script.mqttc", "1 once after the broker has been connected."),
    variable<has_lost_broker>("script.mqttd", "1 once after it has been lost."),
    variable<has_met_network>("script.wific", "1 once after the network has come."),
    variable<has_lost_network>("script.wifid", "1 once after it has gone."),
    function<button>("script.bt[]", "n", "In >b, 0 if that button is pressed."),
    function<pulses>("script.pc[]", "n", "That counter."),
    function<address>("script.maca", "buffer", "The MAC, as 12 hex digits."),
    variable<version>("script.vers", "The version of the language."),
    variable<source_length>("script.slen", "The script's length in bytes."),
    variable<stack_size>("script.stack", "limits.stack."),
    variable<memory_used>("script.ram", "The bytes of the script's variables and constants."),
    variable<get<&Running::log_level>, set<&Running::log_level>>("script.loglvl",
                                                                 "With 2 or less, commands are logged."),
    variable<get<&Running::is_handled>, set<&Running::is_handled>>("script.eres",
                                                                   "1 after `smlpd` has stored a descriptor."),
};

}  // namespace

BuiltinTable device_builtins() { return builtins; }

}  // namespace mote::scripter
