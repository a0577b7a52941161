// Bitlash as it is written. Statements and expressions are one kind of node, for a statement has a value too.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "compiler/front/language.hpp"
#include "plugins/bitlash/conventions.hpp"

namespace mote::bitlash {

using compiler::Position;

struct Node {
  enum class Kind : std::uint8_t {
    number,
    string,
    variable,    // by its `number`
    assignment,  // to that; pins are assigned by calls
    step,        // `++` or `--`, with the `text` "before" or "after"; the operand is the amount
    unary,
    binary,
    call,  // of the function `text`; and with a `number` of 1, its value is its last argument
    // Statements
    block,
    branch,
    loop,
    selection,
    result,
    print,       // its operands are strings and items; with a `number` of 1, the first is the pin
    item,        // `number` is the modifier, or 0
    definition,  // of `text`; the operands are its body, and that as a string
    command,     // the builtin `text` with the operands
  };

  Kind kind = Kind::number;
  Position position{};
  std::int32_t number = 0;
  std::string text{};
  std::vector<Node> operands{};
  std::size_t height = 0;

  [[nodiscard]] bool is(Kind wanted) const { return kind == wanted; }
};

/// A block for each line; or, for the body of a function, one for the whole text.
std::vector<Node> parse(compiler::Job& job, bool is_body);

inline const OwnFunction* find_own(std::string_view name) {
  const auto* found = std::ranges::find(own_functions, name, &OwnFunction::name);
  return found != own_functions.end() ? found : nullptr;
}

}  // namespace mote::bitlash
