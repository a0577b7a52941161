#include "security/exchanges.hpp"

#include "crypto/keys.hpp"

namespace mote::homekit {

const Octets& identifier_in(const Tlv8& items) {
  constexpr std::size_t longest = 64;
  const Octets& id = items.bytes(item::identifier);
  if (id.empty() || id.size() > longest) throw Malformed("a controller's id is empty or too long");
  return id;
}

Tlv8 PairSetup::begin(View code) {
  srp_.emplace("Pair-Setup", code);
  return message(2).add(item::public_key, srp_->public_key()).add(item::salt, srp_->salt());
}

std::optional<Tlv8> PairSetup::check_code(const Tlv8& request) {
  const auto agreement = srp_->agree(request.bytes(item::public_key), request.bytes(item::proof));
  if (!agreement) return std::nullopt;
  key_ = agreement->key;
  return message(4).add(item::proof, agreement->proof);
}

std::optional<PairSetup::Outcome> PairSetup::exchange_keys(const Tlv8& request, const Identity& own) const {
  const Octets key = hkdf(key_, "Pair-Setup-Encrypt-Salt", "Pair-Setup-Encrypt-Info");
  const auto plain = unseal(key, "PS-Msg05", request.bytes(item::encrypted));
  if (!plain) return std::nullopt;
  const Tlv8 claim = Tlv8::parse(*plain);
  const Octets& controller = identifier_in(claim);
  const Octets& public_key = claim.bytes(item::public_key, key_size);
  const Octets their_seed = hkdf(key_, "Pair-Setup-Controller-Sign-Salt", "Pair-Setup-Controller-Sign-Info");
  if (!ed25519::verify(public_key, their_seed + controller + public_key, claim.bytes(item::signature)))
    return std::nullopt;

  const Octets own_key = ed25519::public_key(own.private_key);
  const Octets own_seed = hkdf(key_, "Pair-Setup-Accessory-Sign-Salt", "Pair-Setup-Accessory-Sign-Info");
  Tlv8 answer;
  answer.add(item::identifier, own.id).add(item::public_key, own_key);
  answer.add(item::signature, ed25519::sign(own.private_key, own_seed + own.id + own_key));
  return Outcome{controller, public_key, message(6).add(item::encrypted, seal(key, "PS-Msg06", answer.encode()))};
}

Octets PairVerify::key() const { return hkdf(secret_, "Pair-Verify-Encrypt-Salt", "Pair-Verify-Encrypt-Info"); }

Tlv8 PairVerify::begin(const Tlv8& request, const Identity& own) {
  const Octets private_key = random_bytes(key_size);
  own_key_ = x25519::public_key(private_key);
  other_key_ = request.bytes(item::public_key, key_size);
  secret_ = x25519::shared_secret(private_key, other_key_);
  Tlv8 claim;
  claim.add(item::identifier, own.id)
      .add(item::signature, ed25519::sign(own.private_key, own_key_ + own.id + other_key_));
  return message(2).add(item::public_key, own_key_).add(item::encrypted, seal(key(), "PV-Msg02", claim.encode()));
}

std::optional<Octets> PairVerify::identify(const Tlv8& request, const std::map<Octets, Pairing>& pairings) const {
  const auto plain = unseal(key(), "PV-Msg03", request.bytes(item::encrypted));
  if (!plain) return std::nullopt;
  const Tlv8 claim = Tlv8::parse(*plain);
  const auto found = pairings.find(identifier_in(claim));
  if (found == pairings.end() ||
      !ed25519::verify(found->second.public_key, other_key_ + found->first + own_key_, claim.bytes(item::signature)))
    return std::nullopt;
  return found->first;
}

}  // namespace mote::homekit
