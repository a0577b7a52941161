// Any datagram is refused, or is a shared variable that fits a frame and means the same once it is written again.
#include <cstdint>
#include <cstdlib>

#include "plugins/net/udp/wire.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using mote::net::Variable;
  constexpr std::size_t most_in_a_frame = 1472;

  const auto variable = Variable::parse({reinterpret_cast<const char*>(data), size});
  if (!variable) return 0;
  static_cast<void>(variable->number());
  const std::string bytes = variable->encode();
  const auto again = Variable::parse(bytes);
  if (bytes.size() > most_in_a_frame || !again || again->encode() != bytes) std::abort();
  return 0;
}
