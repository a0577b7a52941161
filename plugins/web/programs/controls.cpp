#include "programs/controls.hpp"

#include <cmath>

#include "http/message.hpp"

namespace mote::web {
namespace {

constexpr std::int32_t first_part = controls_per_slot / 2;

/// Without half a character at its end.
std::string_view cut(std::string_view text, std::size_t length) {
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  return text.substr(0, length);
}

}  // namespace

Control& Controls::bind(const mote_value& variable, bool is_text) {
  const mote_host* host = slot_.host().table();
  const std::int32_t index = host->find_global(host, slot_.handle(), variable.as.data);
  const auto global = slot_.global(index);
  if (!global) fail("a widget keeps its variable, so that must be a global");
  std::int32_t number = index;
  if (index >= first_part || global->is_scalar == is_text || global->value.length != variable.length) {
    if (parts_.size() == first_part) fail("a program has at most ", first_part, " widgets");
    number = parts_.try_emplace({variable.as.data, is_text}, first_part + parts_.size()).first->second;
  }
  return controls_.try_emplace(number, Control{number, index, MutableArray(variable), is_text}).first->second;
}

Control& Controls::find(std::int32_t number) {
  if (const auto known = controls_.find(number); known != controls_.end()) return known->second;
  const auto global = number < first_part ? slot_.global(number) : std::nullopt;
  if (!global || (!global->is_scalar && global->value.type != MOTE_CHAR))
    throw Refusal(400, "the program has no number and no text with the number ", number);
  return bind(global->value, !global->is_scalar);
}

void Controls::set(std::int32_t number, const std::string& text) {
  const Control& control = find(number);
  if (control.is_text) {
    control.storage.assign(cut(text, std::min(control.longest, control.storage.size() - 1)));
    return;
  }
  char* end = nullptr;
  double value = std::strtod(text.c_str(), &end);
  if (text == "true" || text == "false") {
    value = text == "true" ? 1 : 0;
  } else if (text.empty() || *end != '\0' || !(std::abs(value) <= std::numeric_limits<float>::max())) {
    throw Refusal(400, "'", text, "' is no number");
  }
  value = std::clamp(value, control.least, control.most);
  const auto whole = static_cast<std::int32_t>(std::clamp<double>(value, INT32_MIN, INT32_MAX));
  if (control.intercept) return control.intercept(whole);
  write(control, control.storage.type() == MOTE_FLOAT ? make_value(static_cast<float>(value)) : make_value(whole));
}

void Controls::write(const Control& control, const mote_value& value) const {
  if (slot_.global(control.global)->is_scalar) return slot_.write_global(control.global, value);
  control.storage.set_element(0, value);
}

}  // namespace mote::web
