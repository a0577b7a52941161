#include "kernel/runtime/commands.hpp"

#include <array>
#include <cstdlib>

#include "kernel/base/error.hpp"
#include "kernel/base/json.hpp"
#include "kernel/base/text.hpp"
#include "mote/services/commands.h"

namespace mote {
namespace {

constexpr std::string_view digits = "0123456789";

constexpr std::array<std::pair<std::string_view, std::int32_t>, 9> state_words{{{"OFF", 0},
                                                                                {"FALSE", 0},
                                                                                {"STOP", 0},
                                                                                {"ON", 1},
                                                                                {"TRUE", 1},
                                                                                {"START", 1},
                                                                                {"TOGGLE", 2},
                                                                                {"BLINK", 3},
                                                                                {"BLINKOFF", 4}}};

}  // namespace

Command Command::parse(std::string_view line) {
  Command command;
  line = trim(line);
  command.is_quiet = line.starts_with('_');
  if (command.is_quiet) line.remove_prefix(1);
  command.word = upper_case(line);
  command.word.resize(std::min(line.size(), command.word.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789")));
  command.name = command.word.substr(0, command.word.find_last_not_of(digits) + 1);
  if (command.name != command.word) {
    const std::int64_t index = parse_integer(command.word.substr(command.name.size())).value_or(INT32_MAX);
    command.index = static_cast<std::int32_t>(std::min<std::int64_t>(index, INT32_MAX));
  }
  command.payload = trim(line.substr(command.word.size()));
  if (command.payload == "?") command.payload.clear();
  return command;
}

std::string Command::input() const {
  if (payload.empty()) return word;
  return word + ' ' + (word.find("PASSWORD") != std::string::npos ? "****" : payload);
}

std::optional<std::int32_t> Command::number() const {
  char* end = nullptr;
  const long long value = std::strtoll(payload.c_str(), &end, 0);
  if (end != payload.c_str() && *end == '\0')
    return static_cast<std::int32_t>(std::clamp<long long>(value, INT32_MIN, UINT32_MAX));
  for (const auto& [state, number] : state_words) {
    if (upper_case(payload) == state) return number;
  }
  return std::nullopt;
}

mote_id Commands::add(Loop::Owner owner, std::string_view name, std::uint32_t flags, Handler handler) {
  Entry entry{owner, upper_case(name), flags, std::move(handler)};
  for (const auto& [id, other] : entries_) {
    if (other.name == entry.name && other.flags == flags) return 0;
  }
  return name.empty() ? 0 : entries_.emplace(loop_.new_id(), std::move(entry)).first->first;
}

void Commands::remove(mote_id added) {
  if (entries_.erase(added) == 0) return;
  for (auto pending = pending_.begin(); pending != pending_.end();) {
    const auto& [id, waiting] = *pending++;
    if (waiting.entry == added) refuse(id, "the command's owner ended before it replied");
  }
}

void Commands::remove_all(const void* owner) {
  observers_.erase(owner);
  for (auto& [id, pending] : pending_) {
    if (pending.caller == owner) pending.done = nullptr;
  }
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const auto& [id, added] = *entry++;
    if (added.owner.pack == owner || added.owner.slot == owner) remove(id);
  }
}

bool Commands::has_any_of_a_slot() const {
  return std::ranges::any_of(entries_, [](const auto& entry) { return entry.second.owner.slot != nullptr; });
}

void Commands::execute(const void* caller, std::string_view line, Command::Origin origin, Reply done) {
  const mote_id id = loop_.new_id();
  Command& command = pending_.emplace(id, Pending{Command::parse(line), caller, std::move(done)}).first->second.command;
  command.origin = origin;
  command.id = id;
  loop_.start_timer({}, clock_.now(), 0, MOTE_KEEP_ALIVE, [this, id] { dispatch(id, true); });
}

mote_id Commands::find(const Command& command, bool takes_override) const {
  mote_id found = 0;
  std::size_t best = 0;
  for (const auto& [added, entry] : entries_) {
    std::size_t fit = 0;
    if (entry.flags == MOTE_COMMAND_OVERRIDE && takes_override && entry.name == command.word) return added;
    if (entry.flags == MOTE_COMMAND_PREFIX && command.word.starts_with(entry.name)) fit = entry.name.size();
    if (entry.flags == 0 && (entry.name == command.word || entry.name == command.name))
      fit = command.word.size() + entry.name.size();
    if (fit <= best) continue;
    best = fit;
    found = added;
  }
  return found;
}

void Commands::dispatch(mote_id id, bool takes_override) {
  Pending& pending = pending_.at(id);
  const Command command = pending.command;
  try {
    if (find(command, takes_override) == 0) load_("command." + command.name);
  } catch (const Error& error) {
    return refuse(id, error.message());
  }
  pending.entry = find(command, takes_override);
  if (pending.entry == 0)
    return reply(id, json::object({{"Command", "\"Unknown\""}, {"Input", json::text(command.input())}}));
  // It may remove its own entry.
  const Handler handler = entries_.at(pending.entry).handler;
  handler(command);
}

void Commands::reply(mote_id command, std::string json) {
  const auto pending = pending_.extract(command);
  if (!pending) return;
  std::ranges::replace(json, '\n', ' ');
  for (const auto& observer : observers_) {
    loop_.start_timer({.pack = observer.first}, clock_.now(), 0, MOTE_KEEP_ALIVE,
                      [&observer, given = pending.mapped().command, json] { observer.second(given, json); });
  }
  if (!pending.mapped().done) return;
  loop_.start_timer(
      {.pack = pending.mapped().caller}, clock_.now(), 0, MOTE_KEEP_ALIVE,
      [done = pending.mapped().done, json, is_quiet = pending.mapped().command.is_quiet] { done(json, is_quiet); });
}

void Commands::refuse(mote_id command, std::string_view reason) {
  const auto pending = pending_.find(command);
  if (pending == pending_.end()) return;
  reply(command, concat(R"({"Command":"Error","Input":)", json::text(pending->second.command.input()),
                        reason.empty() ? "" : R"(,"Reason":)" + json::text(reason), '}'));
}

}  // namespace mote
