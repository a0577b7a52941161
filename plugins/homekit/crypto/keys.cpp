#include "crypto/keys.hpp"

#include <openssl/evp.h>

#include "pairing/openssl.hpp"

namespace mote::homekit {
namespace {

constexpr std::size_t signature_size = 64;

auto private_key_of(int type, View bytes) {
  auto key = owned(::EVP_PKEY_new_raw_private_key(type, nullptr, bytes_in(bytes), bytes.size()), ::EVP_PKEY_free);
  check(key != nullptr);
  return key;
}

/// Null if it has another size.
auto public_key_of(int type, View bytes) {
  return owned(::EVP_PKEY_new_raw_public_key(type, nullptr, bytes_in(bytes), bytes.size()), ::EVP_PKEY_free);
}

Octets public_half(int type, View private_key) {
  Octets bytes(key_size, '\0');
  std::size_t size = bytes.size();
  check(::EVP_PKEY_get_raw_public_key(private_key_of(type, private_key).get(), room_in(bytes), &size) == 1);
  return bytes;
}

/// Turns `text` in place, and leaves the cipher ready to be finished.
auto run_cipher(View key, View nonce, View header, Octets& text, bool is_sealing) {
  auto cipher = owned(::EVP_CIPHER_CTX_new(), ::EVP_CIPHER_CTX_free);
  const Octets whole_nonce = Octets(4, '\0').append(nonce);
  int size = 0;
  check(cipher && key.size() == key_size && nonce.size() == nonce_size &&
        ::EVP_CipherInit_ex(cipher.get(), ::EVP_chacha20_poly1305(), nullptr, bytes_in(key), bytes_in(whole_nonce),
                            is_sealing ? 1 : 0) == 1 &&
        (header.empty() || ::EVP_CipherUpdate(cipher.get(), nullptr, &size, bytes_in(header), size_of(header)) == 1) &&
        ::EVP_CipherUpdate(cipher.get(), room_in(text), &size, bytes_in(text), size_of(text)) == 1);
  return cipher;
}

}  // namespace

Octets seal(View key, View nonce, View plain, View header) {
  Octets text(plain);
  Octets tag(tag_size, '\0');
  const auto cipher = run_cipher(key, nonce, header, text, true);
  int size = 0;
  check(::EVP_CipherFinal_ex(cipher.get(), room_in(tag), &size) == 1 &&
        ::EVP_CIPHER_CTX_ctrl(cipher.get(), EVP_CTRL_AEAD_GET_TAG, tag_size, tag.data()) == 1);
  return text + tag;
}

std::optional<Octets> unseal(View key, View nonce, View sealed, View header) {
  if (sealed.size() < tag_size) return std::nullopt;
  Octets text(sealed.substr(0, sealed.size() - tag_size));
  Octets tag(sealed.substr(text.size()));
  const auto cipher = run_cipher(key, nonce, header, text, false);
  int size = 0;
  check(::EVP_CIPHER_CTX_ctrl(cipher.get(), EVP_CTRL_AEAD_SET_TAG, tag_size, tag.data()) == 1);
  if (!succeeds(::EVP_CipherFinal_ex(cipher.get(), room_in(tag), &size) == 1)) return std::nullopt;
  return text;
}

Octets ed25519::public_key(View private_key) { return public_half(EVP_PKEY_ED25519, private_key); }

Octets ed25519::sign(View private_key, View message) {
  const auto key = private_key_of(EVP_PKEY_ED25519, private_key);
  const auto context = owned(::EVP_MD_CTX_new(), ::EVP_MD_CTX_free);
  Octets signature(signature_size, '\0');
  std::size_t size = signature.size();
  check(context && ::EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, key.get()) == 1 &&
        ::EVP_DigestSign(context.get(), room_in(signature), &size, bytes_in(message), message.size()) == 1);
  return signature;
}

bool ed25519::verify(View public_key, View message, View signature) {
  const auto key = public_key_of(EVP_PKEY_ED25519, public_key);
  const auto context = owned(::EVP_MD_CTX_new(), ::EVP_MD_CTX_free);
  return succeeds(
      key && context && ::EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, key.get()) == 1 &&
      ::EVP_DigestVerify(context.get(), bytes_in(signature), signature.size(), bytes_in(message), message.size()) == 1);
}

Octets x25519::public_key(View private_key) { return public_half(EVP_PKEY_X25519, private_key); }

Octets x25519::shared_secret(View private_key, View other) {
  const auto key = private_key_of(EVP_PKEY_X25519, private_key);
  const auto peer = public_key_of(EVP_PKEY_X25519, other);
  const auto context = owned(::EVP_PKEY_CTX_new(key.get(), nullptr), ::EVP_PKEY_CTX_free);
  check(context && ::EVP_PKEY_derive_init(context.get()) == 1);
  Octets secret(key_size, '\0');
  std::size_t size = secret.size();
  if (!succeeds(peer && ::EVP_PKEY_derive_set_peer(context.get(), peer.get()) == 1 &&
                ::EVP_PKEY_derive(context.get(), room_in(secret), &size) == 1))
    throw Malformed("a public key is unusable");
  return secret;
}

}  // namespace mote::homekit
