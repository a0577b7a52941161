// Inside a pack a failure is an exception. A builtin lets it become a fault, or turns it into its error value.
#pragma once

#include <concepts>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

#include "mote/cpp/host.hpp"

namespace mote {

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

inline std::string error_text(int error) { return std::generic_category().message(error); }

/// Gives the action's result; or warns of its Failure, and gives `failed`.
template <class Action>
std::int32_t attempt(Call call, std::int32_t failed, const Action& action) {
  try {
    return static_cast<std::int32_t>(action());
  } catch (const Failure& failure) {
    call.warn(failure.what());
    return failed;
  }
}

/// Gives what `read` returns, and turns its Failure into an error at the key's place in the manifest.
template <class Read>
auto checked_setting(const std::string& key, const Read& read) {
  try {
    return read();
  } catch (const Failure& failure) {
    throw BadSetting(key, concat("is wrong: ", failure.what()));
  }
}

}  // namespace mote
