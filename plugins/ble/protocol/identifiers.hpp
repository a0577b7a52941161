// Addresses and UUIDs.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mote::ble {

struct Address {
  /// From AA:BB:CC:DD:EE:FF, in either case.
  static std::optional<Address> parse(std::string_view text);
  [[nodiscard]] std::string text() const;
  auto operator<=>(const Address&) const = default;  // NOLINT

  std::array<std::uint8_t, 6> bytes{};  // as they are written, which is the reverse of the air's order
};

class Uuid {
 public:
  /// From 4, 8 or 32 digits, with or without 0x and dashes. Throws a Failure.
  explicit Uuid(std::string_view text);
  explicit Uuid(std::uint16_t number);

  /// In BlueZ's form.
  [[nodiscard]] const std::string& text() const { return text_; }
  /// One of 16 bits as 0x180d.
  [[nodiscard]] std::string short_text() const;
  auto operator<=>(const Uuid&) const = default;  // NOLINT

 private:
  std::string text_;
};

}  // namespace mote::ble
