// The functions of the language.
#pragma once

#include <span>

#include "compiler/microscript/syntax.hpp"

namespace mote::microscript {

struct Intrinsic {
  /// How it is translated. Each but `computed` calls the pack's builtin `microscript.NAME`.
  enum class Form : std::uint8_t {
    plain,
    computed,  // in line
    input,     // it may be mapped to a value in SENSOR
    climate,   // likewise, and else it is the device's
    message,   // a variable that a handler reads
    sending,   // the script needs MQTT
    block,     // a block follows, and the builtin first gets its function's name
    widget,    // the builtin first gets its number
  };

  std::string_view name;
  /// A letter each: `i` rounded, `f` a float, `b` a truth, `v` any number, `s` a string, `d` a string that names some
  /// state, `w` shown by a widget, `t` also changed by it. Those after `|` may be left out, and `*` is any further
  /// numbers and strings.
  std::string_view parameters;
  std::string_view usage;
  Type result = Type::none;  // without one, a call gives 0
  Form form = Form::plain;

  [[nodiscard]] bool takes(std::size_t count) const;
  /// Or 0.
  [[nodiscard]] char letter(std::size_t index) const;
};

std::span<const Intrinsic> all_intrinsics();
const Intrinsic* find_intrinsic(std::string_view name);

}  // namespace mote::microscript
