// OBIS codes (IEC 62056-61), and what the common ones mean.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

namespace mote::sml {

struct Quantity {
  std::string_view code;  // its groups C, D and E
  const char* meaning;
  /// The one in which Home Assistant takes that name; or "" for a text.
  std::string_view unit;
  const char* name;
  int decimals;
};

struct Obis {
  /// From [A-B:]C.D[.E][*F], where C may be a letter.
  static std::optional<Obis> parse(std::string_view text);
  static Obis of(std::uint64_t bits);

  [[nodiscard]] std::uint64_t bits() const;
  [[nodiscard]] std::string text() const;
  /// C.D.E
  [[nodiscard]] std::string middle() const;
  /// Or null.
  [[nodiscard]] const Quantity* quantity() const;

  std::array<std::uint8_t, 6> groups{1, 0, 0, 0, 0, 255};
};

/// By DLMS's numbers; "" or 0 for one that is not known.
std::string_view unit_name(unsigned number);
unsigned unit_number(std::string_view name);

/// A unit without its k or M, and what that stood for.
struct BaseUnit {
  explicit BaseUnit(std::string_view unit);

  std::string_view name;
  double factor = 1;
};

}  // namespace mote::sml
