#include "wire/frames.hpp"

#include "crypto/keys.hpp"

namespace mote::homekit {
namespace {

constexpr std::size_t longest_content = 1024;
constexpr std::size_t length_size = 2;

}  // namespace

Octets Frames::wrap(View plain) {
  Octets frames;
  for (std::size_t at = 0; at < plain.size(); at += longest_content) {
    const View content = plain.substr(at, longest_content);
    const Octets length = little_endian(content.size(), length_size);
    (frames += length) += seal(key_, little_endian(count_++, nonce_size), content, length);
  }
  return frames;
}

Octets Frames::unwrap(Octets& received) {
  Octets plain;
  Cursor cursor{received};
  while (cursor.rest.size() >= length_size) {
    const std::size_t size = Cursor(cursor).number<std::uint16_t>();
    if (size > longest_content) throw Malformed("a frame is too long");
    if (cursor.rest.size() < length_size + size + tag_size) break;
    const View length = cursor.take(length_size);
    const auto content = unseal(key_, little_endian(count_++, nonce_size), cursor.take(size + tag_size), length);
    if (!content) throw Malformed("a frame has been altered");
    plain += *content;
  }
  received.erase(0, received.size() - cursor.rest.size());
  return plain;
}

}  // namespace mote::homekit
