#include "kernel/control/queries.hpp"

#include <cmath>

#include "kernel/base/error.hpp"
#include "kernel/base/json.hpp"
#include "kernel/control/plans.hpp"
#include "mote/cpp/arrays.hpp"

namespace mote {
namespace {

constexpr std::size_t largest_reply = 16 << 20;

const char* state_of(const SlotEntry& entry) {
  constexpr std::array states{"starting", "running", "stopping", "stopped", "faulted"};
  if (entry.restart_timer != 0) return entry.sleep != 0 ? "sleeping" : "restarting";
  if (!entry.slot) return entry.last_fault.empty() ? "stopped" : "failed";
  return states.at(entry.slot->status().state);
}

std::string number_text(const mote_value& number) {
  if (number.type != MOTE_FLOAT) return concat(number.as.i);
  return std::isfinite(number.as.f) ? float_text(number.as.f) : "null";
}

const PlacedGlobal& find_global(Slot& slot, std::string_view name) {
  const std::vector<PlacedGlobal>& globals = slot.code().globals();
  if (const auto index = parse_integer(name); index && *index >= 0 && *index < std::ssize(globals))
    return globals[*index];
  NearestName nearest(name);
  for (const PlacedGlobal& global : globals) {
    if (global.declaration.name == name) return global;
    nearest.consider(global.declaration.name);
  }
  fail(Failure::usage, "mote", "the program has no global '", name, "'", nearest.hint());
}

/// A name gives the whole variable. After an index, a letter says how to show it, and a number how much.
std::string query_global(Slot& slot, std::string_view item) {
  const std::size_t letter_at = item.find_first_not_of("0123456789");
  const bool has_letter = letter_at > 0 && letter_at != std::string_view::npos;
  const auto& [global, data] = find_global(slot, has_letter ? item.substr(0, letter_at) : item);
  if (!global.is_plain()) fail(Failure::usage, "mote", "'", global.name, "' is no number and no array of numbers");
  const Member& member = global.members[0];
  const bool is_array = !member.dimensions.empty();
  const char whole = member.type == MOTE_CHAR ? 's' : 'I';
  const char letter = has_letter ? item[letter_at] : (is_array ? whole : 'i');
  const auto wanted = has_letter && letter_at + 1 < item.size() ? parse_integer(item.substr(letter_at + 1)) : INT32_MAX;
  if (std::string_view("ifsIF").find(letter) == std::string_view::npos || !wanted || *wanted < 0) {
    fail(Failure::usage, "mote", "'", item,
         "' is no query; write an index and one of i, f, s<n>, I<n> and F<n>, or a name");
  }

  const auto length = static_cast<std::uint32_t>(
      std::min<std::int64_t>(*wanted, is_array ? global.size / mote_type_size(member.type) : 1));
  const Array array({{.data = data}, length, static_cast<std::uint8_t>(member.type), true});
  if (letter == 's') return json::text(array.text());
  if (letter == 'i' || letter == 'f') return number_text(array.element(0));
  std::string text;
  for (std::size_t index = 0; index < array.size() && text.size() <= largest_reply; ++index)
    text += concat(index > 0 ? "," : "", number_text(array.element(index)));
  return concat('[', text, ']');
}

}  // namespace

std::string describe_slots(Runtime& runtime) {
  std::vector<std::string> slots;
  for (const auto& [number, entry] : runtime.slots().entries()) {
    const SlotChoice& choice = entry.definition.choice;
    const Time used = entry.slot ? entry.slot->time_used() : 0;
    slots.push_back(json::object({
        {"Slot", concat(number)},
        {"File", json::text(choice.program)},
        {"State", json::text(state_of(entry))},
        {"Autoexec", choice.autoexec ? "1" : "0"},
        {"Memory", concat(entry.slot ? entry.slot->status().memory : 0)},
        {"CpuMs", concat(used / 1000, '.', concat(1000 + used % 1000).substr(1))},
        {"Restarts", concat(entry.restarts)},
        {"Fault", json::text(entry.last_fault)},
    }));
  }
  return json::object({{"Slots", json::array(slots)}});
}

std::string describe_packs(Runtime& runtime) {
  std::vector<std::string> packs;
  for (const CataloguedPack& pack : runtime.setup().catalogue.packs()) {
    const std::string& name = pack.index.name;
    const char* state = pack.is_enabled ? "enabled" : "left out";
    packs.push_back(json::object({
        {"Name", json::text(name)},
        {"Summary", json::text(pack.index.summary)},
        {"Version", json::text(pack.index.version)},
        {"State", json::text(runtime.packs().find(name) != nullptr ? "loaded" : state)},
        {"UsedBy", json::texts(users_of(runtime, name))},
    }));
  }
  return json::array(packs);
}

std::string query_globals(Slot& slot, std::string_view query) {
  std::string values;
  for (const std::string_view item : split(query, ';')) {
    if (!item.empty()) values += concat(values.empty() ? "" : ",", query_global(slot, item));
    if (values.size() > largest_reply)
      fail(Failure::usage, "mote", "the reply would be larger than ", largest_reply, " bytes");
  }
  return concat('[', values, ']');
}

}  // namespace mote
