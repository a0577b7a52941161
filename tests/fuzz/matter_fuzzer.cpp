// An input is pieces with their lengths. Each goes to the layer that its first byte chooses, as TLV, as a certificate,
// as a packet from anyone, or as a message of a peer that has proved the passcode. Whatever comes, packets fit the MTU
// and what is saved can be read.
#include <cstdlib>

#include "../plugins/matter/rig.hpp"

namespace {

using namespace mote::matter;

void feed(Rig& rig, std::uint8_t layer, View piece) {
  if (layer == 0) {
    const Octets encoded = Value::parse(piece).encode();
    if (Value::parse(encoded).encode() != encoded) std::abort();
  } else if (layer == 1) {
    signed_part_of(Value::parse(piece));
    verify_root(piece, 0);
    verify_chain(piece, piece, piece, 0);
  } else if (layer == 2) {
    rig.stack.sessions->receive({}, piece);
  } else {
    rig.stack.sessions->receive({}, rig.peer.pack(Message::parse(piece)));
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Attestation attestation = Attestation::for_development();
  static const Verifier verifier = Verifier::of(1);
  Rig rig(attestation);
  rig.stack.commissioning.open({Window::Kind::own, verifier, 0}, std::chrono::minutes(1));
  // A fabric without certificates, so that its tables can be reached. It is pending, and so never saved.
  rig.stack.store.fabrics[1] = {.index = 1,
                                .credentials = {.identity = {.root_key = attestation.key.point}},
                                .epoch_key = Octets(key_size, 'e'),
                                .is_pending = true};
  rig.stack.sessions->find(1)->subject.fabric = 1;
  rig.stack.commissioning.fail_safe = FailSafe{1, std::chrono::minutes(1)};
  Endpoint& light = rig.add(1, 0x10D);
  for (const Id id : {cluster::fan, cluster::window, cluster::energy}) add_cluster(light, id);
  if (size % 2 == 1) rig.stack.commissioning.fail_safe.reset();

  for (Cursor cursor{{reinterpret_cast<const char*>(data), size}}; cursor.rest.size() > 3;) {
    const auto layer = cursor.number<std::uint8_t>();
    const auto length = cursor.number<std::uint16_t>();
    try {
      feed(rig, layer % 4, cursor.take(std::min<std::size_t>({length, cursor.rest.size(), largest_payload})));
    } catch (const Malformed&) {
      continue;
    }
    rig.pass(std::chrono::milliseconds(10 * (layer / 4)));
  }
  constexpr std::size_t mtu = 1232;
  if (std::ranges::any_of(rig.sent, [](const auto& packet) { return packet.second.size() > mtu; })) std::abort();
  if (!rig.saved.empty()) Store(rig, rig.saved).flush();
  return 0;
}
