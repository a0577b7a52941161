#include "crypto/primitives.hpp"

#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/hmac.h>
#include <openssl/param_build.h>

#include "pairing/openssl.hpp"
#include "wire/der.hpp"

namespace mote::matter {
namespace {

constexpr int tag_size = 16;
constexpr int scalar_size = 32;

Octets scalar_of(const BIGNUM* number) { return padded(number, scalar_size); }

class Curve {
 public:
  Curve() { check(group_ && context_); }

  [[nodiscard]] const EC_GROUP* group() const { return group_.get(); }
  [[nodiscard]] BN_CTX* context() const { return context_.get(); }
  [[nodiscard]] auto new_point() const { return owned(::EC_POINT_new(group()), ::EC_POINT_clear_free); }

  [[nodiscard]] auto read(View bytes) const {
    auto point = new_point();
    if (!succeeds(point && bytes.size() > 1 &&
                  ::EC_POINT_oct2point(group(), point.get(), bytes_in(bytes), bytes.size(), context()) == 1))
      throw Malformed("a point is not on the curve");
    return point;
  }

  Octets write(const EC_POINT* point) const {
    Octets bytes(point_size, '\0');
    if (!succeeds(::EC_POINT_point2oct(group(), point, POINT_CONVERSION_UNCOMPRESSED, room_in(bytes), point_size,
                                       context()) == point_size))
      throw Malformed("a point is at infinity");
    return bytes;
  }

 private:
  std::unique_ptr<EC_GROUP, void (*)(EC_GROUP*)> group_{::EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1),
                                                        ::EC_GROUP_free};
  std::unique_ptr<BN_CTX, void (*)(BN_CTX*)> context_{::BN_CTX_new(), ::BN_CTX_free};
};

/// Null if the point is none.
auto key_of(View point, View secret) {
  const auto builder = owned(::OSSL_PARAM_BLD_new(), ::OSSL_PARAM_BLD_free);
  const auto number = number_of(secret);
  check(builder && ::OSSL_PARAM_BLD_push_utf8_string(builder.get(), OSSL_PKEY_PARAM_GROUP_NAME, "P-256", 0) == 1 &&
        ::OSSL_PARAM_BLD_push_octet_string(builder.get(), OSSL_PKEY_PARAM_PUB_KEY, point.data(), point.size()) == 1 &&
        (secret.empty() || ::OSSL_PARAM_BLD_push_BN(builder.get(), OSSL_PKEY_PARAM_PRIV_KEY, number.get()) == 1));
  const auto parameters = owned(::OSSL_PARAM_BLD_to_param(builder.get()), ::OSSL_PARAM_free);
  const auto context = owned(::EVP_PKEY_CTX_new_from_name(nullptr, "EC", nullptr), ::EVP_PKEY_CTX_free);
  EVP_PKEY* key = nullptr;
  check(parameters && context && ::EVP_PKEY_fromdata_init(context.get()) == 1);
  succeeds(::EVP_PKEY_fromdata(context.get(), &key, EVP_PKEY_KEYPAIR, parameters.get()) == 1);
  return owned(key, ::EVP_PKEY_free);
}

/// `tag` is null for sealing.
std::optional<Octets> run_ccm(View key, View nonce, View header, View input, char* tag) {
  const auto context = owned(::EVP_CIPHER_CTX_new(), ::EVP_CIPHER_CTX_free);
  EVP_CIPHER_CTX* cipher = context.get();
  Octets output(input.size() + tag_size, '\0');
  int size = 0;
  check(context && key.size() == key_size &&
        ::EVP_CipherInit_ex(cipher, ::EVP_aes_128_ccm(), nullptr, nullptr, nullptr, tag == nullptr ? 1 : 0) == 1 &&
        ::EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_AEAD_SET_IVLEN, size_of(nonce), nullptr) == 1 &&
        ::EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_AEAD_SET_TAG, tag_size, tag) == 1 &&
        ::EVP_CipherInit_ex(cipher, nullptr, nullptr, bytes_in(key), bytes_in(nonce), -1) == 1 &&
        ::EVP_CipherUpdate(cipher, nullptr, &size, nullptr, size_of(input)) == 1 &&
        (header.empty() || ::EVP_CipherUpdate(cipher, nullptr, &size, bytes_in(header), size_of(header)) == 1));
  if (!succeeds(::EVP_CipherUpdate(cipher, room_in(output), &size, bytes_in(input), size_of(input)) == 1))
    return std::nullopt;
  if (tag != nullptr) return output.erase(input.size());
  check(::EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_AEAD_GET_TAG, tag_size, &output[input.size()]) == 1);
  return output;
}

}  // namespace

Octets hmac(View key, View data) {
  Octets code(hash_size, '\0');
  check(::HMAC(::EVP_sha256(), key.data(), size_of(key), bytes_in(data), data.size(), room_in(code), nullptr) !=
        nullptr);
  return code;
}

Octets hkdf(View secret, View salt, View info, std::size_t size) {
  return derive_key(Hash::sha256, secret, salt, info, size);
}

Octets pbkdf2(View password, View salt, std::uint32_t iterations, std::size_t size) {
  Octets key(size, '\0');
  check(::PKCS5_PBKDF2_HMAC(password.data(), size_of(password), bytes_in(salt), size_of(salt),
                            static_cast<int>(iterations), ::EVP_sha256(), size_of(key), room_in(key)) == 1);
  return key;
}

Octets seal(View key, View nonce, View header, View plain) {
  auto sealed = run_ccm(key, nonce, header, plain, nullptr);
  if (!sealed) fail("OpenSSL cannot encrypt");
  return *std::move(sealed);
}

std::optional<Octets> unseal(View key, View nonce, View header, View sealed) {
  if (sealed.size() <= tag_size) return std::nullopt;
  Octets tag(sealed.substr(sealed.size() - tag_size));
  return run_ccm(key, nonce, header, sealed.substr(0, sealed.size() - tag_size), tag.data());
}

Octets reduced_scalar(View number) {
  const Curve curve;
  const auto result = number_of("");
  check(::BN_nnmod(result.get(), number_of(number).get(), ::EC_GROUP_get0_order(curve.group()), curve.context()) == 1);
  return scalar_of(result.get());
}

Octets multiply(View scalar, View point) {
  const Curve curve;
  const auto result = curve.new_point();
  const auto factor = number_of(scalar);
  check(result &&
        (point.empty() ? ::EC_POINT_mul(curve.group(), result.get(), factor.get(), nullptr, nullptr, curve.context())
                       : ::EC_POINT_mul(curve.group(), result.get(), nullptr, curve.read(point).get(), factor.get(),
                                        curve.context())) == 1);
  return curve.write(result.get());
}

Octets add_points(View one, View other) {
  const Curve curve;
  const auto sum = curve.read(one);
  check(::EC_POINT_add(curve.group(), sum.get(), sum.get(), curve.read(other).get(), curve.context()) == 1);
  return curve.write(sum.get());
}

Octets negate_point(View point) {
  const Curve curve;
  const auto result = curve.read(point);
  check(::EC_POINT_invert(curve.group(), result.get(), curve.context()) == 1);
  return curve.write(result.get());
}

/// Eight more bytes than a scalar has leave no bias worth the name (FIPS 186-4, B.4.1).
KeyPair KeyPair::generate() { return of(reduced_scalar(random_bytes(scalar_size + 8))); }

Octets KeyPair::sign(View message) const {
  const auto key = key_of(point, secret);
  const auto context = owned(::EVP_MD_CTX_new(), ::EVP_MD_CTX_free);
  Octets encoded(2 * signature_size, '\0');
  std::size_t size = encoded.size();
  check(key && context && ::EVP_DigestSignInit(context.get(), nullptr, ::EVP_sha256(), nullptr, key.get()) == 1 &&
        ::EVP_DigestSign(context.get(), room_in(encoded), &size, bytes_in(message), message.size()) == 1);
  const unsigned char* start = bytes_in(encoded);
  const auto signature = owned(::d2i_ECDSA_SIG(nullptr, &start, static_cast<long>(size)), ::ECDSA_SIG_free);
  check(signature != nullptr);
  return scalar_of(::ECDSA_SIG_get0_r(signature.get())) + scalar_of(::ECDSA_SIG_get0_s(signature.get()));
}

bool verify(View point, View message, View signature) {
  const auto key = key_of(point, "");
  const auto context = owned(::EVP_MD_CTX_new(), ::EVP_MD_CTX_free);
  if (!key || !context || signature.size() != signature_size) return false;
  const Octets encoded = der::signature(signature);
  return succeeds(
      ::EVP_DigestVerifyInit(context.get(), nullptr, ::EVP_sha256(), nullptr, key.get()) == 1 &&
      ::EVP_DigestVerify(context.get(), bytes_in(encoded), encoded.size(), bytes_in(message), message.size()) == 1);
}

}  // namespace mote::matter
