#include "wire/setup_code.hpp"

#include <openssl/evp.h>

#include "pairing/openssl.hpp"
#include "pairing/secrets.hpp"

namespace mote::homekit {
namespace {

constexpr View alphabet = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// The lowest digits.
std::string digits_of(std::uint64_t number, std::size_t base, std::size_t count) {
  std::string digits(count, '0');
  for (; count > 0; number /= base) digits[--count] = alphabet[number % base];
  return digits;
}

std::uint64_t value_of(View code) {
  std::uint64_t number = 0;
  for (const char digit : code) number = digit == '-' ? number : number * 10 + (digit - '0');
  return number;
}

}  // namespace

bool is_setup_code(View text) {
  return std::ranges::equal(text, View("000-00-000"), [](char given, char pattern) {
    return pattern == '-' ? given == '-' : given >= '0' && given <= '9';
  });
}

bool is_forbidden_code(View code) {
  return value_of(code) % 11'111'111 == 0 || code == "123-45-678" || code == "876-54-321";
}

std::string random_setup_code() {
  const std::string code = digits_of(random_number<std::uint64_t>(), 10, 8).insert(5, "-").insert(3, "-");
  return is_forbidden_code(code) ? random_setup_code() : std::string(code);
}

std::string random_setup_id() { return digits_of(random_number<std::uint64_t>(), alphabet.size(), 4); }

std::string setup_uri(View code, View setup_id) {
  constexpr std::uint64_t over_ip = 1 << 28;
  const std::uint64_t payload = std::uint64_t{bridge_category} << 31 | over_ip | value_of(code);
  return concat("X-HM://", digits_of(payload, alphabet.size(), 9), setup_id);
}

std::string setup_hash(View setup_id, View device_id) {
  const Octets start = sha512(concat(setup_id, device_id)).substr(0, 4);
  std::string base64(2 * start.size() + 1, '\0');
  base64.resize(::EVP_EncodeBlock(room_in(base64), bytes_in(start), size_of(start)));
  return base64;
}

}  // namespace mote::homekit
