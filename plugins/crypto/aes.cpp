// AES-128, in place and without padding.
#include <openssl/evp.h>

#include "builtins.hpp"
#include "openssl.hpp"

namespace mote::crypto {
namespace {

constexpr std::int32_t key_size = 16;
constexpr std::int32_t block_size = 16;

bool transform(Call call, const EVP_CIPHER* cipher, const std::string& key, const unsigned char* iv, bool encrypt,
               std::string& data) {
  const Owned<EVP_CIPHER_CTX, EVP_CIPHER_CTX_free> context(EVP_CIPHER_CTX_new());
  int length = static_cast<int>(data.size());
  const bool done = context &&
                    EVP_CipherInit_ex2(context.get(), cipher, octets(key), iv, encrypt ? 1 : 0, nullptr) == 1 &&
                    EVP_CIPHER_CTX_set_padding(context.get(), 0) == 1 &&
                    EVP_CipherUpdate(context.get(), octets(data), &length, octets(data), length) == 1;
  if (!done) warn_of_failure(call, "AES");
  return done;
}

bool ecb(Call call, Bytes key, MutableBytes data, std::int32_t encrypt) {
  if (!key.holds(key_size) || !data.holds(block_size)) return false;
  std::string block = data.bytes(block_size);
  if (!transform(call, EVP_aes_128_ecb(), key.bytes(key_size), nullptr, encrypt != 0, block)) return false;
  data.write_bytes(block);
  return true;
}

bool cbc(Call call, Bytes key, MutableBytes iv, MutableBytes data, std::int32_t length, std::int32_t encrypt) {
  if (!key.holds(key_size) || !iv.holds(block_size) || !data.holds(length)) return false;
  if (length == 0 || length % block_size != 0) return false;
  const std::string input = data.bytes(length);
  std::string output = input;
  const std::string first_iv = iv.bytes(block_size);
  if (!transform(call, EVP_aes_128_cbc(), key.bytes(key_size), octets(first_iv), encrypt != 0, output)) return false;
  const std::string_view ciphertext = encrypt != 0 ? output : input;
  data.write_bytes(output);
  iv.write_bytes(ciphertext.substr(length - block_size));
  return true;
}

constexpr auto builtins = std::array{
    function<ecb>(
        "aesEcb", "key, data, encrypt",
        "Encrypt (1) or decrypt (0) one 16-byte block in place with a 16-byte key. Returns 1, or 0 on error."),
    function<cbc>("aesCbc", "key, iv, data, len, encrypt",
                  "Encrypt (1) or decrypt (0) whole 16-byte blocks in place, leaving iv ready for the next ones. "
                  "Returns 1, or 0 on error."),
};

}  // namespace

BuiltinTable aes_builtins() { return builtins; }

}  // namespace mote::crypto
