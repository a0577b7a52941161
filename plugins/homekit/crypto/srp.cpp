// Clients disagree on whether a number is hashed with its leading zeros: Apple's own code leaves them out, and others
// keep them. So the numbers that this side chooses have none, and for the rest both forms are taken.
#include "crypto/srp.hpp"

#include "pairing/openssl.hpp"
#include "pairing/secrets.hpp"

namespace mote::homekit {
namespace {

constexpr int prime_size = 384;
constexpr std::size_t salt_size = 16;
constexpr std::size_t private_key_size = 32;
constexpr View generator = "\5";

/// Arithmetic modulo the prime, on bytes with the highest first. Results have the prime's size.
class Group {
 public:
  Group() { check(prime_ && context_); }

  [[nodiscard]] Octets prime() const { return padded(prime_.get(), prime_size); }
  [[nodiscard]] Octets power(View base, View exponent) const { return apply(::BN_mod_exp, base, exponent); }
  [[nodiscard]] Octets product(View one, View other) const { return apply(::BN_mod_mul, one, other); }
  [[nodiscard]] Octets sum(View one, View other) const { return apply(::BN_mod_add, one, other); }

 private:
  [[nodiscard]] Octets apply(decltype(::BN_mod_exp)* operation, View one, View other) const {
    const BigNumber result = number_of("");
    check(operation(result.get(), number_of(one).get(), number_of(other).get(), prime_.get(), context_.get()) == 1);
    return padded(result.get(), prime_size);
  }

  // RFC 5054 has taken this prime from RFC 3526.
  BigNumber prime_{::BN_get_rfc3526_prime_3072(nullptr), ::BN_free};
  std::unique_ptr<BN_CTX, void (*)(BN_CTX*)> context_{::BN_CTX_new(), ::BN_CTX_free};
};

Octets with_zeros(View number) { return Octets(prime_size - number.size(), '\0').append(number); }
View without_zeros(View number) { return number.substr(std::min(number.find_first_not_of('\0'), number.size())); }

}  // namespace

SrpServer::SrpServer(View user, View password) : user_(user) {
  const Group group;
  while (without_zeros(salt_).size() != salt_size) salt_ = random_bytes(salt_size);
  verifier_ = group.power(generator, sha512(salt_ + sha512(concat(user, ":", password))));
  const Octets mask = group.product(sha512(group.prime() + with_zeros(generator)), verifier_);
  while (without_zeros(public_key_).size() != prime_size) {
    private_key_ = random_bytes(private_key_size);
    public_key_ = group.sum(mask, group.power(generator, private_key_));
  }
}

std::optional<SrpServer::Agreement> SrpServer::agree(View client_key, View client_proof) const {
  const Group group;
  // A multiple of the prime would make the secret zero, whatever the password is.
  if (client_key.size() > prime_size || without_zeros(group.sum(client_key, "")).empty()) return std::nullopt;
  const Octets whole_key = with_zeros(client_key);
  const Octets scrambled = group.power(verifier_, sha512(whole_key + public_key_));
  const Octets secret = group.power(group.product(client_key, scrambled), private_key_);

  Octets group_hash = sha512(group.prime());
  std::ranges::transform(group_hash, sha512(generator), group_hash.begin(), std::bit_xor<>());
  for (const View hashed_secret : {without_zeros(secret), View(secret)}) {
    const Octets key = sha512(hashed_secret);
    for (const View hashed_key : {without_zeros(client_key), View(whole_key)}) {
      if (is_same_secret(client_proof, sha512(concat(group_hash, sha512(user_), salt_, hashed_key, public_key_, key))))
        return Agreement{key, sha512(concat(client_key, client_proof, key))};
    }
  }
  return std::nullopt;
}

}  // namespace mote::homekit
