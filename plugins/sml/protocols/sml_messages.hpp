// The messages of the Smart Message Language (BSI TR-03109-1, annex IV b), inside a frame.
#pragma once

#include <vector>

#include "reading/numbers.hpp"

namespace mote::sml {

struct SmlElement {
  enum Type : std::uint8_t { octets = 0, boolean = 4, signed_integer = 5, unsigned_integer = 6, list = 7 };

  [[nodiscard]] Type type() const { return static_cast<Type>(head >> 4 & 7); }
  [[nodiscard]] bool is_integer() const { return type() >= boolean && !content.empty() && content.size() <= 8; }
  [[nodiscard]] bool is_absent() const { return type() != list && content.empty(); }

  unsigned head = 0;  // its first type-length byte
  std::size_t members = 0;
  std::string_view content{};
};

struct SmlReading {
  /// With the scaler applied. With `is_unsigned_power` two signed bytes in hundredths are read without their sign.
  [[nodiscard]] std::optional<double> number(bool is_unsigned_power = false) const;

  std::uint64_t code = 0;
  SmlElement status{};
  unsigned unit = 0;
  int scaler = 0;
  SmlElement value{};
};

/// Whether each element fits, and each list has its members.
bool is_well_formed_sml(std::string_view messages);
/// Meters differ in all that is around their readings, so any list of that shape counts. They point into `messages`.
void find_sml_readings(std::string_view messages, std::vector<SmlReading>& readings);

}  // namespace mote::sml
