// A serial port that a server offers as a plain TCP stream, as ser2net does.
#pragma once

#include <string>

#include "mote/cpp/descriptor.hpp"

namespace mote::gpio {

struct TcpAddress {
  static constexpr std::string_view scheme = "tcp://";

  /// Throws a Failure.
  explicit TcpAddress(const std::string& url);
  /// It blocks, and throws a Failure. The descriptor does not block.
  [[nodiscard]] Descriptor connect() const;

  std::string host;
  std::string port;
};

}  // namespace mote::gpio
