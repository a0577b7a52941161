// Inside the pack a failure is an exception. A builtin turns it into its documented result, and a warning.
#pragma once

#include <cerrno>
#include <system_error>

#include "mote/cpp/host.hpp"

namespace mote::fs {

struct Failure : std::runtime_error {
  /// Without a reason, the message has that of the errno value.
  Failure(std::string_view subject, int error, std::string_view reason = {})
      : std::runtime_error(std::string(subject) + ": " +
                           (reason.empty() ? std::generic_category().message(error) : std::string(reason))),
        code(error) {}

  /// Programs run into these on purpose: they open a file to see whether it is there, and close -1 if it was not.
  [[nodiscard]] bool is_ordinary() const {
    return code == ENOENT || code == EEXIST || code == ENOTEMPTY || code == EBADF;
  }

  int code;
};

/// Passes on the result of a system call, unless that is an error.
template <class Result>
Result checked(Result result, std::string_view subject) {
  if (result < 0) throw Failure(subject, errno);
  return result;
}

/// Gives the action's result, or `failed`. It warns of failures that are not ordinary.
template <class Action>
std::int32_t attempt(Call call, std::int32_t failed, const Action& action) {
  try {
    return static_cast<std::int32_t>(action());
  } catch (const Failure& failure) {
    if (!failure.is_ordinary()) call.warn(failure.what());
    return failed;
  }
}

/// Gives the action's result, or -1. It warns of every failure, since the program's data is not stored.
template <class Action>
std::int32_t attempt_write(Call call, const Action& action) {
  try {
    return static_cast<std::int32_t>(action());
  } catch (const Failure& failure) {
    call.warn(std::string("cannot write to ") + failure.what());
    return -1;
  }
}

}  // namespace mote::fs
