// COSEM data, as A-XDR encodes it (IEC 62056-6-2, section 4.1.5).
#pragma once

#include "reading/numbers.hpp"

namespace mote::sml {

/// A length of one byte, or 81 or 82 and that many bytes.
struct CosemLength {
  static CosemLength read(std::string_view bytes);

  std::size_t value = 0;
  std::size_t size = 0;  // of itself, which may be more than there is; or 0 if it has another form
};

/// One item; of an array or a structure only its head.
struct CosemData {
  static CosemData read(std::string_view bytes);
  /// Whether the bytes are exactly one item, with all that is in it.
  static bool is_well_formed(std::string_view bytes);

  [[nodiscard]] bool is_text() const;
  [[nodiscard]] std::optional<double> number() const;

  unsigned tag = 0;
  std::size_t size = 0;  // with its head; or 0 if it is unknown or incomplete
  bool is_incomplete = false;
  std::size_t members = 0;
  std::string_view content{};
};

}  // namespace mote::sml
