// Any packets from a controller give no more than was in them, and any text is a UUID or is refused.
#include <cstdlib>

#include "mote/cpp/failure.hpp"
#include "protocol/reports.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mote::ble;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  ReportReader reader;
  for (std::string_view rest = input; rest.size() >= 3;) {
    // A copy, so that the sanitizer sees a read beyond its end.
    const std::string_view piece = rest.substr(0, 3 + static_cast<std::uint8_t>(rest[2]));
    const std::vector<char> packet(piece.begin(), piece.end());
    for (const Advertisement& heard : reader.read({packet.data(), packet.size()})) {
      if (heard.name.size() + heard.manufacturer.size() > size || heard.name.find('\0') != std::string::npos)
        std::abort();
      if (Address::parse(heard.address.text()) != heard.address) std::abort();
    }
    rest.remove_prefix(piece.size());
  }
  try {
    const Uuid uuid(input);
    if (Uuid(uuid.text()) != uuid || Uuid(uuid.short_text()) != uuid) std::abort();
  } catch (const mote::Failure&) {
    return 0;
  }
  return 0;
}
