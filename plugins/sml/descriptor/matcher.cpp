// Tries a pattern on data.
#include <bit>

#include "descriptor/pattern.hpp"
#include "protocols/cosem.hpp"

namespace mote::sml {
namespace {

constexpr std::size_t vbus_header = 10;
constexpr std::size_t vbus_group = 6;

std::string two_digits(std::uint64_t number) { return std::to_string(100 + number % 100).substr(1); }

std::string in_order(std::string_view bytes, std::string_view order) {
  std::string ordered;
  for (const char place : order) ordered += bytes[place - 'a'];
  return ordered;
}

}  // namespace

class Matcher {
 public:
  using Kind = Pattern::Kind;
  using Token = Pattern::Token;

  Matcher(std::string_view data, std::size_t slack) : data_(data), slack_(slack) {}

  Match run(const std::vector<Token>& tokens) {
    for (const Token& token : tokens) {
      if (const Match::Verdict verdict = step(token); verdict != Match::found) return {verdict};
    }
    result_.verdict = Match::found;
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::string_view rest() const { return data_.substr(std::min(at_, data_.size())); }

  Match::Verdict give(std::optional<double> number, std::size_t size, std::optional<std::string_view> text = {}) {
    at_ += size;
    result_.number = number;
    result_.text.reset();
    if (text) result_.text.emplace(*text);
    return Match::found;
  }

  Match::Verdict step(const Token& token) {
    const std::size_t size = token.bytes.size();
    switch (token.kind) {
      case Kind::literal: {
        const std::string_view there = rest().substr(0, size);
        at_ += size;
        return !token.bytes.starts_with(there) ? Match::absent : there.size() < size ? Match::incomplete : Match::found;
      }
      case Kind::skip: return (at_ += token.count) <= data_.size() + slack_ ? Match::found : Match::incomplete;
      case Kind::search: {
        const std::size_t hit = rest().find(token.bytes);
        at_ += hit + size;
        return hit != std::string_view::npos ? Match::found : Match::incomplete;
      }
      case Kind::integer:
      case Kind::real: {
        if (rest().size() < size) return Match::incomplete;
        const std::string bytes = in_order(rest(), token.bytes);
        const auto bits = static_cast<std::uint32_t>(big_endian(bytes));
        return give(token.kind == Kind::real ? std::bit_cast<float>(bits) : integer_of(bytes, token.is_signed), size);
      }
      case Kind::bcd: return read_bcd(token.count);
      case Kind::typed: return read_typed();
      case Kind::kamstrup: return read_kamstrup();
      default: return read_vbus(token);
    }
  }

  /// In M-Bus a top digit F is a minus, and other letters mark an error.
  Match::Verdict read_bcd(std::size_t digits) {
    const std::size_t size = (digits + 1) / 2;
    if (rest().size() < size) return Match::incomplete;
    double sign = 1;
    double value = 0;
    for (std::size_t place = digits; place-- > 0;) {
      const unsigned digit = byte_at(rest(), place / 2) >> (4 * (place % 2)) & 15;
      const bool is_minus = digit == 15 && place + 1 == digits;
      if (digit > 9 && !is_minus) return Match::absent;
      is_minus ? sign = -1 : value = 10 * value + digit;
    }
    return give(sign * value, size);
  }

  Match::Verdict read_typed() {
    const CosemData data = CosemData::read(rest());
    if (data.is_incomplete) return Match::incomplete;
    if (data.size == 0) return Match::absent;
    return give(data.number(), data.size, data.is_text() ? std::optional(data.content) : std::nullopt);
  }

  /// A unit, a length, a sign and exponent, and the mantissa. Descriptors count on a negative exponent being ignored.
  Match::Verdict read_kamstrup() {
    const std::size_t length = byte_at(rest(), 1);
    if (rest().size() < 3 + length) return Match::incomplete;
    if (length < 1 || length > 8) return Match::absent;
    const unsigned marks = byte_at(rest(), 2);
    const std::uint64_t mantissa = big_endian(rest().substr(3, length));
    const double value =
        scaled(static_cast<double>(mantissa), (marks & 0x40) != 0 ? 0 : static_cast<int>(marks & 0x3F));
    return give((marks & 0x80) != 0 ? -value : value, 3 + length,
                two_digits(mantissa) + '.' + two_digits(mantissa / 100) + '.' + two_digits(mantissa / 10'000));
  }

  /// A group has four bytes of seven bits, one with their top bits, and a check byte.
  Match::Verdict read_vbus(const Token& token) {
    const std::size_t start = token.is_in_next_group ? at_ : vbus_header;
    std::string bytes;
    for (std::size_t offset = token.count; bytes.size() < token.bytes.size(); ++offset) {
      const std::size_t first = start + offset / 4 * vbus_group;
      if (first + vbus_group > data_.size()) return Match::incomplete;
      const std::string_view group = data_.substr(first, vbus_group);
      unsigned sum = 0;
      for (const char byte : group) sum += static_cast<std::uint8_t>(byte);
      if ((sum & 0x7F) != 0x7F) return Match::absent;
      bytes += static_cast<char>(byte_at(group, offset % 4) | (byte_at(group, 4) >> (offset % 4) & 1) << 7);
    }
    bytes = in_order(bytes, token.bytes);
    if (token.kind == Kind::vbus) return give(integer_of(bytes, token.is_signed), 0);
    const std::uint64_t minutes = big_endian(bytes);
    return give(static_cast<double>(minutes), 0, two_digits(minutes / 60) + ':' + two_digits(minutes % 60));
  }

  std::string_view data_;
  std::size_t slack_;
  std::size_t at_ = 0;
  Match result_;
};

Match Pattern::match(std::string_view data, std::size_t slack) const { return Matcher(data, slack).run(tokens_); }

}  // namespace mote::sml
