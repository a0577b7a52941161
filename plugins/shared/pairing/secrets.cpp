#include "pairing/secrets.hpp"

#include <openssl/evp.h>
#include <openssl/kdf.h>
#include <openssl/rand.h>

#include "pairing/openssl.hpp"

namespace mote::pairing {
namespace {

const EVP_MD* method_of(Hash hash) { return hash == Hash::sha256 ? ::EVP_sha256() : ::EVP_sha512(); }

Octets digest(Hash hash, View data) {
  Octets result(::EVP_MD_get_size(method_of(hash)), '\0');
  check(::EVP_Digest(data.data(), data.size(), room_in(result), nullptr, method_of(hash), nullptr) == 1);
  return result;
}

}  // namespace

Octets random_bytes(std::size_t count) {
  Octets bytes(count, '\0');
  check(::RAND_bytes(room_in(bytes), size_of(bytes)) == 1);
  return bytes;
}

Octets sha256(View data) { return digest(Hash::sha256, data); }
Octets sha512(View data) { return digest(Hash::sha512, data); }

Octets derive_key(Hash hash, View secret, View salt, View info, std::size_t size) {
  const auto context = owned(::EVP_PKEY_CTX_new_id(EVP_PKEY_HKDF, nullptr), ::EVP_PKEY_CTX_free);
  EVP_PKEY_CTX* derivation = context.get();
  Octets key(size, '\0');
  check(context && ::EVP_PKEY_derive_init(derivation) == 1 &&
        ::EVP_PKEY_CTX_set_hkdf_md(derivation, method_of(hash)) == 1 &&
        (salt.empty() || ::EVP_PKEY_CTX_set1_hkdf_salt(derivation, bytes_in(salt), size_of(salt)) == 1) &&
        ::EVP_PKEY_CTX_set1_hkdf_key(derivation, bytes_in(secret), size_of(secret)) == 1 &&
        ::EVP_PKEY_CTX_add1_hkdf_info(derivation, bytes_in(info), size_of(info)) == 1 &&
        ::EVP_PKEY_derive(derivation, room_in(key), &size) == 1);
  return key;
}

bool is_same_secret(View one, View other) {
  return one.size() == other.size() && ::CRYPTO_memcmp(one.data(), other.data(), one.size()) == 0;
}

}  // namespace mote::pairing
