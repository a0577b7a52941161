#include "wire/tlv8.hpp"

namespace mote::homekit {
namespace {

constexpr std::size_t longest_fragment = 255;

}  // namespace

Tlv8 Tlv8::parse(View bytes) {
  Tlv8 result;
  bool may_go_on = false;
  for (Cursor cursor{bytes}; !cursor.rest.empty();) {
    const auto type = cursor.number<std::uint8_t>();
    const View fragment = cursor.take(cursor.number<std::uint8_t>());
    if (!may_go_on || result.items_.back().first != type) result.add(type, "");
    result.items_.back().second += fragment;
    may_go_on = fragment.size() == longest_fragment;
  }
  return result;
}

Octets Tlv8::encode() const {
  Octets bytes;
  int open_type = -1;
  for (const auto& [type, value] : items_) {
    // After a full fragment, the next item of its type would pass for more of it.
    if (open_type == type) bytes += little_endian(type, 1) + '\0';
    open_type = !value.empty() && value.size() % longest_fragment == 0 ? type : -1;
    for (std::size_t at = 0; at == 0 || at < value.size(); at += longest_fragment) {
      const View fragment = View(value).substr(at, longest_fragment);
      bytes += concat(little_endian(type, 1), little_endian(fragment.size(), 1), fragment);
    }
  }
  return bytes;
}

Tlv8& Tlv8::add(std::uint8_t type, View value) {
  items_.emplace_back(type, value);
  return *this;
}

Tlv8& Tlv8::add_number(std::uint8_t type, std::uint64_t number) {
  std::size_t size = 1;
  while (size < sizeof number && number >> 8 * size != 0) size *= 2;
  return add(type, little_endian(number, size));
}

const Octets& Tlv8::bytes(std::uint8_t type) const {
  for (const auto& item : items_) {
    if (item.first == type) return item.second;
  }
  throw Malformed(concat("the item ", type, " is missing"));
}

const Octets& Tlv8::bytes(std::uint8_t type, std::size_t size) const {
  const Octets& value = bytes(type);
  if (value.size() != size) throw Malformed(concat("the item ", type, " must have ", size, " bytes"));
  return value;
}

std::uint64_t Tlv8::number(std::uint8_t type) const {
  const Octets& value = bytes(type);
  if (value.empty() || value.size() > sizeof(std::uint64_t))
    throw Malformed(concat("the item ", type, " is no number"));
  return Cursor{value}.number(value.size());
}

std::vector<View> Tlv8::all(std::uint8_t type) const {
  std::vector<View> values;
  for (const auto& item : items_) {
    if (item.first == type) values.emplace_back(item.second);
  }
  return values;
}

}  // namespace mote::homekit
