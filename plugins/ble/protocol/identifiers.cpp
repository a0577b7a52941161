#include "protocol/identifiers.hpp"

#include <charconv>
#include <cstdio>

#include "mote/cpp/failure.hpp"

namespace mote::ble {
namespace {

/// What follows the first 32 bits in the Bluetooth Base UUID (Core, volume 3, part B, 2.5.1).
constexpr std::string_view base = "-0000-1000-8000-00805f9b34fb";

}  // namespace

std::optional<Address> Address::parse(std::string_view text) {
  Address address;
  if (text.size() != 3 * address.bytes.size() - 1) return std::nullopt;
  for (std::size_t index = 0; index < address.bytes.size(); ++index) {
    const char* pair = &text[3 * index];
    if (std::from_chars(pair, pair + 2, address.bytes.at(index), 16).ptr != pair + 2 || (index > 0 && pair[-1] != ':'))
      return std::nullopt;
  }
  return address;
}

std::string Address::text() const {
  std::array<char, 18> text{};
  std::snprintf(text.data(), text.size(), "%02X:%02X:%02X:%02X:%02X:%02X", bytes[0], bytes[1], bytes[2], bytes[3],
                bytes[4], bytes[5]);
  return text.data();
}

Uuid::Uuid(std::string_view text) {
  for (const char letter : text.substr(text.starts_with("0x") || text.starts_with("0X") ? 2 : 0)) {
    if (letter != '-') text_ += letter >= 'A' && letter <= 'F' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  const std::size_t digits = text_.size();
  if (text_.find_first_not_of("0123456789abcdef") != std::string::npos || (digits != 4 && digits != 8 && digits != 32))
    fail("'", text.substr(0, 60), "' is no UUID such as 180a or 6e400001-b5a3-f393-e0a9-e50e24dcca9e");
  if (digits < 32) {
    text_.insert(0, 8 - digits, '0') += base;
    return;
  }
  for (const std::size_t at : {8, 13, 18, 23}) text_.insert(at, 1, '-');
}

Uuid::Uuid(std::uint16_t number) : text_(8, '0') {
  std::snprintf(text_.data(), text_.size() + 1, "%08x", number);
  text_ += base;
}

std::string Uuid::short_text() const {
  return text_.starts_with("0000") && text_.ends_with(base) ? "0x" + text_.substr(4, 4) : text_;
}

}  // namespace mote::ble
