// Digests and message authentication.
#include <openssl/evp.h>

#include "builtins.hpp"
#include "openssl.hpp"

namespace mote::crypto {
namespace {

constexpr std::int32_t md5_size = 16;
constexpr std::int32_t sha256_size = 32;

bool digest(Call call, const char* algorithm, std::int32_t size, const Bytes& data, std::int32_t length,
            const MutableBytes& target) {
  if (!data.holds(length) || !target.holds(size)) return false;
  std::string sum(size, '\0');
  if (EVP_Q_digest(nullptr, algorithm, nullptr, data.bytes(length).data(), length, octets(sum), nullptr) != 1) {
    warn_of_failure(call, algorithm);
    return false;
  }
  target.write_bytes(sum);
  return true;
}

bool md5(Call call, Bytes data, std::int32_t length, MutableBytes target) {
  return digest(call, "MD5", md5_size, data, length, target);
}

bool sha256(Call call, Bytes data, std::int32_t length, MutableBytes target) {
  return digest(call, "SHA256", sha256_size, data, length, target);
}

bool hmac_sha256(Call call, Bytes key, std::int32_t key_length, Bytes data, std::int32_t length, MutableBytes target) {
  if (key_length == 0 || !key.holds(key_length) || !data.holds(length) || !target.holds(sha256_size)) return false;
  const std::string message = data.bytes(length);
  std::string code(sha256_size, '\0');
  if (EVP_Q_mac(nullptr, "HMAC", nullptr, "SHA256", nullptr, key.bytes(key_length).data(), key_length, octets(message),
                message.size(), octets(code), code.size(), nullptr) == nullptr) {
    warn_of_failure(call, "HMAC");
    return false;
  }
  target.write_bytes(code);
  return true;
}

constexpr auto builtins = std::array{
    function<sha256>("sha256", "data, len, out",
                     "Write the 32-byte SHA-256 digest of len bytes. Returns 1, or 0 if an array is too short."),
    function<md5>("md5", "data, len, out",
                  "Write the 16-byte MD5 digest, which only old protocols should use. Returns 1, or 0 on error."),
    function<hmac_sha256>("hmacSha256", "key, keyLen, data, len, out",
                          "Write the 32-byte HMAC-SHA256 of len bytes. Returns 1, or 0 for an empty key or an array "
                          "that is too short."),
};

}  // namespace

BuiltinTable digest_builtins() { return builtins; }

}  // namespace mote::crypto
