// RSA encryption with the padding of PKCS #1 v1.5 (RFC 8017, section 7.2), for logins that demand it.
#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <openssl/param_build.h>
#include <openssl/rsa.h>

#include "builtins.hpp"
#include "codecs.hpp"
#include "openssl.hpp"

namespace mote::crypto {
namespace {

using Number = Owned<BIGNUM, BN_free>;
using Key = Owned<EVP_PKEY, EVP_PKEY_free>;
using Context = Owned<EVP_PKEY_CTX, EVP_PKEY_CTX_free>;

/// As a JSON Web Key holds it: big-endian, in Base64.
Number parse_number(std::string_view text) {
  const auto bytes = decode_base64(text);
  return Number(bytes ? BN_bin2bn(octets(*bytes), static_cast<int>(bytes->size()), nullptr) : nullptr);
}

/// With any other numbers the result would be no secret, or could not be decrypted.
bool is_public_key(const Number& modulus, const Number& exponent) {
  return modulus && exponent && BN_is_odd(modulus.get()) == 1 && BN_is_odd(exponent.get()) == 1 &&
         BN_is_one(exponent.get()) == 0;
}

Key make_key(const Number& modulus, const Number& exponent) {
  const Owned<OSSL_PARAM_BLD, OSSL_PARAM_BLD_free> builder(OSSL_PARAM_BLD_new());
  if (!builder || OSSL_PARAM_BLD_push_BN(builder.get(), OSSL_PKEY_PARAM_RSA_N, modulus.get()) != 1 ||
      OSSL_PARAM_BLD_push_BN(builder.get(), OSSL_PKEY_PARAM_RSA_E, exponent.get()) != 1) {
    return nullptr;
  }
  const Owned<OSSL_PARAM, OSSL_PARAM_free> parameters(OSSL_PARAM_BLD_to_param(builder.get()));
  const Context context(EVP_PKEY_CTX_new_from_name(nullptr, "RSA", nullptr));
  EVP_PKEY* key = nullptr;
  if (parameters && context && EVP_PKEY_fromdata_init(context.get()) == 1) {
    EVP_PKEY_fromdata(context.get(), &key, EVP_PKEY_PUBLIC_KEY, parameters.get());
  }
  return Key(key);
}

std::optional<std::string> encrypt_with(const Key& key, const std::string& text) {
  if (!key) return std::nullopt;
  const Context context(EVP_PKEY_CTX_new_from_pkey(nullptr, key.get(), nullptr));
  std::size_t size = EVP_PKEY_get_size(key.get());
  std::string ciphertext(size, '\0');
  const bool done = context && EVP_PKEY_encrypt_init(context.get()) == 1 &&
                    EVP_PKEY_CTX_set_rsa_padding(context.get(), RSA_PKCS1_PADDING) == 1 &&
                    EVP_PKEY_encrypt(context.get(), octets(ciphertext), &size, octets(text), text.size()) == 1;
  return done ? std::optional(std::move(ciphertext)) : std::nullopt;
}

std::int32_t encrypt(Call call, std::string_view modulus_text, std::string_view exponent_text, std::string_view text,
                     TextBuffer target) {
  const Number modulus = parse_number(modulus_text);
  const Number exponent = parse_number(exponent_text);
  if (!is_public_key(modulus, exponent)) {
    call.warn("the modulus and exponent are not those of an RSA public key in base64url");
    return -1;
  }
  const auto ciphertext = encrypt_with(make_key(modulus, exponent), std::string(text));
  if (!ciphertext) {
    warn_of_failure(call, "RSA");
    return -1;
  }
  const std::string hex = encode_hex(*ciphertext);
  if (hex.size() < target.size()) return target.assign(hex);
  call.warn("the result of RSA needs an array of " + std::to_string(hex.size() + 1) + " characters");
  return -1;
}

constexpr auto builtins = std::array{
    function<encrypt>("rsaEncrypt", "modulus, exponent, text, out",
                      "Encrypt a text by PKCS #1 v1.5 with a public key in base64url, and write it as hex. "
                      "Returns the length, or -1 on error."),
};

}  // namespace

BuiltinTable rsa_builtins() { return builtins; }

}  // namespace mote::crypto
