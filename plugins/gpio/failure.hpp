// Inside the pack a failure is an exception. A builtin lets it become a fault, or turns it into its error value.
#pragma once

#include <concepts>
#include <stdexcept>
#include <string>
#include <string_view>

namespace mote::gpio {

inline void append(std::string& text, std::string_view part) { text += part; }
inline void append(std::string& text, std::integral auto number) { text += std::to_string(number); }

/// Texts and integers, one after another.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string text;
  (append(text, parts), ...);
  return text;
}

struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Out of line, so that a check costs its caller no more than a branch.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(const Parts&... message) {
  throw Failure(concat(message...));
}

}  // namespace mote::gpio
