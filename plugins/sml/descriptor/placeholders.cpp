#include "descriptor/placeholders.hpp"

#include "descriptor/scanner.hpp"
#include "mote/cpp/failure.hpp"
#include "reading/numbers.hpp"

namespace mote::sml {
namespace {

struct Placeholder {
  std::string name;
  std::optional<int> decimals;
};

std::optional<Placeholder> take_placeholder(Scanner& text) {
  Scanner ahead = text;
  if (!ahead.take("%")) return std::nullopt;
  const auto decimals = is_digit(ahead.peek()) ? std::optional(ahead.letter() - '0') : std::nullopt;
  std::string name;
  while (std::isalnum(static_cast<unsigned char>(ahead.peek())) != 0 || ahead.peek() == '_') name += ahead.letter();
  if (name.empty() || is_digit(name[0]) || !ahead.take("%")) return std::nullopt;
  text = ahead;
  return Placeholder{name, decimals};
}

std::optional<int> take_pin(Scanner& text, const Pins& pins) {
  for (const auto& [name, value] : {std::pair{"rxpin%", pins.rxpin}, {"txpin%", pins.txpin}, {"smlf%", pins.smlf}}) {
    if (text.peek() == '%' && (text.take(concat("%", name)) || text.take(concat("%0", name)))) return value;
  }
  return std::nullopt;
}

/// Whether a line is the original with any numbers in its placeholders. A user's own comment is no original.
bool stems_from(Scanner line, Scanner original) {
  bool has_any = false;
  while (!original.rest.empty()) {
    if (take_pin(original, {})) {
      has_any = true;
      if (!take_pin(line, {}) && !line.integer()) return false;
    } else if (original.letter() != line.letter()) {
      return false;
    }
  }
  return has_any && line.rest.empty();
}

std::string fill(Scanner original, const Pins& pins, int& count) {
  std::string line;
  while (!original.rest.empty()) {
    Scanner ahead = original;
    const int value = take_pin(ahead, pins).value_or(-1);
    if (value == -1) {
      line += original.letter();
      continue;
    }
    append(line, value);
    original = ahead;
    ++count;
  }
  return line;
}

}  // namespace

Substituted substitute(std::string_view line, const Variables& variables) {
  Substituted result;
  for (Scanner text{line}; !text.rest.empty();) {
    const std::string_view before = text.rest;
    const auto placeholder = take_placeholder(text);
    if (!placeholder) {
      result.text += text.take("%%") ? '%' : text.letter();
      continue;
    }
    auto value = variables ? variables(placeholder->name) : std::nullopt;
    // Most meters need neither.
    if (!value && placeholder->name == "txpin") value = -1.0;
    if (!value && placeholder->name == "smlf") value = 0.0;
    const std::string_view written = before.substr(0, before.size() - text.rest.size());
    if (!value) result.problem = concat(written, " has no value; give it one with sml.variables.", placeholder->name);
    const double* number = value ? std::get_if<double>(&*value) : nullptr;
    result.text += number != nullptr ? number_text(*number, placeholder->decimals)
                   : value           ? std::get<std::string>(*value)
                                     : written;
  }
  return result;
}

int apply_pins(std::string& text, const Pins& pins) {
  constexpr std::string_view mark = "; ";
  std::string result;
  int count = 0;
  for (Scanner lines{text}; !lines.rest.empty();) {
    std::string_view line = lines.field('\n');
    if (line.starts_with(mark) &&
        stems_from({trimmed(Scanner(lines).field('\n'))}, {trimmed(line.substr(mark.size()))})) {
      line.remove_prefix(mark.size());
      lines.field('\n');
    }
    const std::string filled = trimmed(line).starts_with(';') ? std::string(line) : fill({line}, pins, count);
    result += filled != line ? concat(mark, line, "\n", filled, "\n") : filled + '\n';
  }
  if (!text.ends_with('\n') && !result.empty()) result.pop_back();
  return std::exchange(text, result) != result ? count : 0;
}

}  // namespace mote::sml
