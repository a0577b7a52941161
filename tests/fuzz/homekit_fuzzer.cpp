// An input is pieces, each after a byte for its kind and two for its length. They go to the parsers, or to a server
// from a stranger or from its owner. Whatever comes, a stranger changes no variable and what is saved can be read.
#include <cstdlib>

#include "../plugins/homekit/home.hpp"
#include "model/descriptor.hpp"

namespace {

using namespace mote::homekit;

enum Kind : std::uint8_t {
  tlv,
  descriptor,
  frames,
  stranger_bytes,
  owner_bytes,
  owner_items,
  stranger_items,
  owner_write,
  kind_count
};

void feed(Visit& stranger, Visit& owner, int kind, View piece) {
  switch (kind) {
    case tlv: {
      const Octets encoded = Tlv8::parse(piece).encode();
      if (Tlv8::parse(encoded).encode() != encoded) std::abort();
      break;
    }
    case descriptor: BridgeDescriptor::parse(piece); break;
    case frames:
      owner.session->take(piece);
      owner.listen();
      break;
    case stranger_bytes: stranger.send(piece); break;
    case owner_bytes: owner.send(piece); break;
    case owner_items: owner.ask("POST /pairings", piece); break;
    case stranger_items: stranger.ask("POST /pair-verify", piece); break;
    default: owner.ask("PUT /characteristics", piece);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Records records = Records::decode("");
  Home home(records);
  Visit stranger(home);
  // It is paired only once it acts, so that a stranger can get to pair-setup before that.
  Visit owner(home, "owner");
  auto pairings = std::exchange(home.server.records.pairings, {});
  for (Cursor input{{reinterpret_cast<const char*>(data), size}}; input.rest.size() >= 3;) {
    const int kind = input.number<std::uint8_t>() % kind_count;
    const std::size_t length = input.number<std::uint16_t>();
    const bool is_from_stranger = kind == stranger_bytes || kind == stranger_items;
    if (!is_from_stranger) home.server.records.pairings.merge(pairings);
    const auto before = home.values;
    try {
      feed(stranger, owner, kind, input.take(std::min(length, input.rest.size())));
    } catch (const mote::Failure&) {
      if (kind != tlv && kind != descriptor) throw;
    }
    if (is_from_stranger && (home.values != before || stranger.session->is_verified())) std::abort();
    home.time += std::chrono::milliseconds(400);
  }
  if (!home.saved.empty() && Records::decode(home.saved).encode() != home.saved) std::abort();
  return 0;
}
