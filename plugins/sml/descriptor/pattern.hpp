// The tokens that find a value in binary data, such as `010304x2SSss`.
#pragma once

#include <vector>

#include "reading/numbers.hpp"

namespace mote::sml {

struct Match {
  enum Verdict : std::uint8_t { found, absent, incomplete };

  Verdict verdict = absent;
  /// Those of the last token that gives any. Some give both.
  std::optional<double> number{};
  std::optional<std::string> text{};
};

class Pattern {
 public:
  /// Throws a Failure.
  explicit Pattern(std::string_view text);

  /// From the first byte. Skips may go `slack` bytes beyond the data, where a checksum was.
  [[nodiscard]] Match match(std::string_view data, std::size_t slack = 0) const;
  /// For one that is tried at every byte anyway: a search at its start becomes a plain comparison.
  [[nodiscard]] Pattern anchored() const;

 private:
  friend class PatternReader;
  friend class Matcher;

  enum class Kind : std::uint8_t { literal, skip, search, integer, real, bcd, typed, kamstrup, vbus, vbus_time };

  struct Token {
    Kind kind;
    /// To compare or search for. For a number, its places from the most significant, as letters from a.
    std::string bytes{};
    bool is_signed = false;
    std::size_t count = 0;  // of bytes to skip or of digits; for VBus the offset
    bool is_in_next_group = false;
  };

  std::vector<Token> tokens_;
};

}  // namespace mote::sml
