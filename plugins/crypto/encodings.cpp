// Bytes as text and back. Lengths are cut to the arrays.
#include "builtins.hpp"
#include "codecs.hpp"

namespace mote::crypto {
namespace {

std::int32_t from_hex(std::string_view text, std::int32_t length, MutableBytes target) {
  const auto bytes = decode_hex(text.substr(0, std::max(length, 0)));
  return bytes ? static_cast<std::int32_t>(target.write_bytes(*bytes)) : -1;
}

std::int32_t to_hex(Bytes data, std::int32_t length, TextBuffer target) {
  if (target.size() == 0) return 0;
  return target.assign(encode_hex(data.bytes(std::min(data.clamp(length), (target.size() - 1) / 2))));
}

std::int32_t to_base64(Bytes data, std::int32_t length, TextBuffer target) {
  return length < 1 ? -1 : target.assign(encode_base64(data.bytes(data.clamp(length))));
}

constexpr auto builtins = std::array{
    function<from_hex>("hex2bin", "hex, len, out",
                       "Decode len characters of hex, skipping blanks, colons and hyphens. Returns the number of "
                       "bytes written, or -1 for any other character."),
    function<to_hex>("bin2hex", "data, len, out",
                     "Write len bytes, or as many as fit, as lower-case hex. Returns the length of the text."),
    function<to_base64>("base64Enc", "data, len, out",
                        "Write len bytes as padded Base64. Returns the length of the text, or -1 if len is below 1."),
};

}  // namespace

BuiltinTable encoding_builtins() { return builtins; }

}  // namespace mote::crypto
