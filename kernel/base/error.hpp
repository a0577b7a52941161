#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "kernel/base/text.hpp"

namespace mote {

/// What went wrong, as the exit status that reports it.
enum class Failure { usage = 64, program = 65, fault = 70, setup = 78 };

/// A failure whose message is complete, and fit for the user to read.
class Error : public std::runtime_error {
 public:
  /// `place` is a file, perhaps with line and column, or else what the message is about.
  Error(Failure failure, std::string_view place, std::string_view message)
      : std::runtime_error(concat(place, ": error: ", message)), failure_(failure), start_(place.size() + 9) {}

  /// For messages that have their places already.
  Error(Failure failure, const std::string& messages) : std::runtime_error(messages), failure_(failure), start_(0) {}

  [[nodiscard]] Failure failure() const { return failure_; }
  /// Without the place.
  [[nodiscard]] const char* message() const { return what() + start_; }

 private:
  Failure failure_;
  std::size_t start_;
};

/// The first piece is the place.
[[noreturn]] [[gnu::cold]] void throw_error(Failure failure, std::initializer_list<Piece> pieces);

template <class Place, class... Parts>
[[noreturn, gnu::always_inline]] inline void fail(Failure failure, const Place& place, const Parts&... message) {
  throw_error(failure, {Piece(place), Piece(message)...});
}

}  // namespace mote
