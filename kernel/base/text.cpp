#include "kernel/base/text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <numeric>

namespace mote {
namespace {

/// Longer names get no suggestion, which keeps the quadratic comparison short.
constexpr std::size_t longest_compared_name = 63;

/// Insertions, deletions, substitutions and swaps of neighbours, ignoring case.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(from[i - 1])) == std::tolower(static_cast<unsigned char>(to[j - 1]));
  };
  std::array<std::array<std::size_t, longest_compared_name + 1>, 3> rows{};
  std::iota(rows[0].begin(), rows[0].end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    auto& row = rows[i % 3];
    const auto& above = rows[(i + 2) % 3];
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
    }
  }
  return rows[from.size() % 3][to.size()];
}

}  // namespace

const char Piece::number_mark = 0;

void Piece::append_to(std::string& text) const {
  if (text_ == &number_mark) {
    text += std::to_string(value_);
  } else {
    text += value_ < 0 ? std::string_view(text_) : std::string_view(text_, value_);
  }
}

std::string concat_pieces(std::initializer_list<Piece> pieces) {
  std::string text;
  for (const Piece& piece : pieces) piece.append_to(text);
  return text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return concat(count, ' ', noun, count == 1 ? "" : "s");
}

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) letter = letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
  return result;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; !text.empty() && start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.push_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
  if (is_hex) text.remove_prefix(2);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, is_hex ? 16 : 10);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::string float_text(float value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

NearestName::NearestName(std::string_view misspelt) : NearestName(misspelt, misspelt.size() / 3) {}

NearestName::NearestName(std::string_view misspelt, std::size_t most_edits)
    : misspelt_(misspelt), bound_(most_edits + 1) {}

void NearestName::consider(std::string_view candidate) {
  const std::size_t longer = std::max(candidate.size(), misspelt_.size());
  const std::size_t shorter = std::min(candidate.size(), misspelt_.size());
  if (longer > longest_compared_name || longer - shorter >= bound_ || candidate == misspelt_) return;
  if (const std::size_t distance = edit_distance(misspelt_, candidate); distance < bound_) {
    bound_ = distance;
    best_ = candidate;
  }
}

std::string NearestName::hint() const { return best_.empty() ? "" : concat("; did you mean '", best_, "'?"); }

}  // namespace mote
