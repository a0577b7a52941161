// `%name%` in a descriptor.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>

namespace mote::sml {

using Variable = std::variant<double, std::string>;
using Variables = std::function<std::optional<Variable>(const std::string& name)>;

struct Substituted {
  std::string text;
  std::string problem;  // with a placeholder, which is left as it is
};

/// A digit before the name gives the decimals, and `%%` is a percent sign. So is one that starts no placeholder.
Substituted substitute(std::string_view line, const Variables& variables);

/// Each is left alone if it is -1.
struct Pins {
  int rxpin;
  int txpin;
  int smlf;
};

/// Fills those three in a whole file, and keeps each original line above as a comment, from which a later call starts
/// again. Gives how many it has filled, or 0 if the text is as it was.
int apply_pins(std::string& text, const Pins& pins);

}  // namespace mote::sml
