// Any packet is refused, or means the same once it is written again; and so does the answer to it.
#include <cstdlib>

#include "plugins/net/mdns/service.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mote::net::mdns;
  static const std::vector<Record> own =
      Service{"a", "_b._tcp", "c", 80, {"d=e"}, {"_f"}}.records({std::string(4, '\1'), std::string(16, '\2')});

  const auto message = Message::parse({reinterpret_cast<const char*>(data), size});
  if (!message) return 0;
  // Without compression it may have grown beyond what a packet holds.
  if (const std::string bytes = message->encode(); bytes.size() <= 9000) {
    const auto again = Message::parse(bytes);
    if (!again || again->encode() != bytes) std::abort();
  }
  for (const Message& part : split(respond(*message, own))) {
    if (!Message::parse(part.encode())) std::abort();
  }
  return 0;
}
