// The variables that a program's pages can set, by the numbers that `sv=NUMBER_VALUE` has.
#pragma once

#include <limits>
#include <map>

#include "mote/cpp/arrays.hpp"
#include "mote/cpp/host.hpp"

namespace mote::web {

/// A number on a page is the slot's times this, and a control's own. Those of whole globals are the globals' numbers.
inline constexpr std::int32_t controls_per_slot = 100'000;

struct Control {
  std::int32_t number;
  std::int32_t global;
  MutableArray storage;
  bool is_text;

  // As the widget that was shown last says.
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  std::size_t longest = SIZE_MAX;
  /// Takes a new value in place of the variable.
  std::function<void(std::int32_t)> intercept{};
};

class Controls {
 public:
  explicit Controls(const Slot& slot) : slot_(slot) {}

  /// For a global, or a part of one. Throws a Failure.
  Control& bind(const mote_value& variable, bool is_text);
  /// Throws a Refusal.
  void set(std::int32_t number, const std::string& text);
  /// So that `watch` notices.
  void write(const Control& control, const mote_value& value) const;

 private:
  Control& find(std::int32_t number);

  Slot slot_;
  std::map<std::int32_t, Control> controls_;
  std::map<std::pair<const void*, bool>, std::int32_t> parts_;
};

}  // namespace mote::web
