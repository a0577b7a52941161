#include "protocols/sml_messages.hpp"

namespace mote::sml {
namespace {

constexpr unsigned continues = 0x80;
constexpr std::size_t longest_head = 4;
constexpr std::size_t code_size = 6;
/// Of a status, a time or a value.
constexpr std::size_t most_nested = 32;

struct Cursor {
  /// Of a list only its head.
  bool next(SmlElement& element) {
    std::size_t head = 0;
    std::size_t length = 0;
    do {
      if (head == rest.size() || head == longest_head) return false;
      length = length << 4 | (rest[head] & 15);
    } while ((rest[head++] & continues) != 0);
    element = {byte_at(rest, 0)};
    const bool is_list = element.type() == SmlElement::list;
    // A zero ends a message, or pads the frame.
    const std::size_t size = is_list || element.head == 0 ? head : length;
    if (size < head || size > rest.size() ||
        (element.type() > SmlElement::octets && element.type() < SmlElement::boolean))
      return false;
    element.members = is_list ? length : 0;
    element.content = rest.substr(head, size - head);
    rest.remove_prefix(size);
    return true;
  }

  /// With all that is in it.
  bool whole(SmlElement& element, std::size_t most = most_nested) {
    if (!next(element)) return false;
    SmlElement member;
    for (std::size_t due = element.members; due > 0; due += member.members - 1) {
      if (most-- == 0 || !next(member)) return false;
    }
    return true;
  }

  std::string_view rest;
};

/// From after the head of its list. The signature is left to the caller.
bool read_reading(Cursor& cursor, SmlReading& reading) {
  SmlElement name;
  SmlElement time;
  SmlElement unit;
  SmlElement scaler;
  if (!cursor.next(name) || name.type() != SmlElement::octets || name.content.size() != code_size) return false;
  if (!cursor.whole(reading.status) || !cursor.whole(time) || !cursor.next(unit) || !cursor.next(scaler)) return false;
  if (!(unit.is_absent() || unit.is_integer()) || !(scaler.is_absent() || scaler.is_integer())) return false;
  reading.code = big_endian(name.content);
  reading.unit = big_endian(unit.content) & UINT8_MAX;
  reading.scaler = static_cast<std::int8_t>(big_endian(scaler.content));  // NOLINT(bugprone-signed-char-misuse)
  return cursor.whole(reading.value);
}

}  // namespace

std::optional<double> SmlReading::number(bool is_unsigned_power) const {
  if (!value.is_integer()) return std::nullopt;
  if (value.type() == SmlElement::boolean) return big_endian(value.content) != 0 ? 1 : 0;
  const bool is_mistyped = is_unsigned_power && value.content.size() == 2 && scaler == -2;
  return scaled(integer_of(value.content, value.type() == SmlElement::signed_integer && !is_mistyped), scaler);
}

bool is_well_formed_sml(std::string_view messages) {
  Cursor cursor{messages};
  for (SmlElement message; !cursor.rest.empty();) {
    if (!cursor.whole(message, SIZE_MAX) || (message.members == 0 && message.head != 0)) return false;
  }
  return true;
}

void find_sml_readings(std::string_view messages, std::vector<SmlReading>& readings) {
  constexpr std::size_t reading_members = 7;
  readings.clear();
  SmlElement element;
  for (Cursor cursor{messages}; !cursor.rest.empty();) {
    if (!cursor.next(element)) {
      cursor.rest.remove_prefix(1);
    } else if (element.members == reading_members) {
      Cursor ahead = cursor;
      SmlReading reading;
      if (!read_reading(ahead, reading)) continue;
      readings.push_back(reading);
      cursor = ahead;
    }
  }
}

}  // namespace mote::sml
