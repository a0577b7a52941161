// Reads a pattern's text.
#include "descriptor/pattern.hpp"

#include <algorithm>

#include "descriptor/scanner.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::sml {
namespace {

constexpr std::size_t longest_skip = 8192;

struct Spelling {
  std::string_view text;
  std::string_view order;
};

/// The longer ones first.
constexpr auto spellings = std::to_array<Spelling>({{"ffffffff", "abcd"},
                                                    {"FFffFFff", "cdab"},
                                                    {"FFFFFFFF", "dcba"},
                                                    {"UUuuUUuu", "abcd"},
                                                    {"SSssSSss", "abcd"},
                                                    {"uuUUuuUU", "badc"},
                                                    {"ssSSssSS", "badc"},
                                                    {"UUuu", "ab"},
                                                    {"SSss", "ab"},
                                                    {"uuUU", "ba"},
                                                    {"ssSS", "ba"},
                                                    {"U64", "abcdefgh"},
                                                    {"u64", "badcfehg"},
                                                    {"U32", "abcd"},
                                                    {"S32", "abcd"},
                                                    {"u32", "badc"},
                                                    {"s32", "badc"},
                                                    {"uu", "a"},
                                                    {"ss", "a"}});

}  // namespace

class PatternReader {
 public:
  using Kind = Pattern::Kind;

  PatternReader(std::string_view text, std::vector<Pattern::Token>& tokens) : text_{text}, tokens_(tokens) {}

  void read() {
    while (!text_.rest.empty()) {
      const std::string_view before = text_.rest;
      if (!take_token()) fail("the pattern has no known token at '", before.substr(0, 12), "'");
    }
    if (std::ranges::none_of(tokens_, [](const auto& token) { return token.kind >= Kind::integer; }))
      fail("the pattern has no token that gives a value, such as UUuu");
  }

 private:
  bool add(Pattern::Token token) { return tokens_.push_back(std::move(token)), true; }

  bool take_token() {
    if (take_number()) return true;
    if (text_.take("bcd")) return take_bcd();
    if (text_.take("kstr")) return add({Kind::kamstrup});
    if (text_.take("pm(")) return take_search();
    if (text_.take("v")) return take_vbus();
    if (text_.take("xx")) return add({.kind = Kind::skip, .count = 1});
    if (text_.take("x")) {
      const auto count = text_.integer<std::size_t>();
      return count && *count <= longest_skip && add({.kind = Kind::skip, .count = *count});
    }
    const auto byte = text_.byte();
    if (!byte) return false;
    if (tokens_.empty() || tokens_.back().kind != Kind::literal) add({Kind::literal});
    tokens_.back().bytes += *byte;
    return true;
  }

  bool take_number() {
    const auto* spelling =
        std::ranges::find_if(spellings, [&](const Spelling& known) { return text_.rest.starts_with(known.text); });
    if (spelling == spellings.end()) return false;
    text_.take(spelling->text);
    const int first = std::tolower(spelling->text[0]);
    std::string order(spelling->order);
    // Two of them would be the next token.
    const bool swaps_words = std::min(text_.rest.find_first_not_of('s'), text_.rest.size()) % 2 == 1;
    if (first != 'f' && order.size() == 4 && swaps_words && text_.take("s"))
      order = order.substr(2) + order.substr(0, 2);
    return add({first == 'f' ? Kind::real : Kind::integer, order, first == 's'});
  }

  bool take_bcd() {
    Scanner digits{text_.rest.substr(0, text_.peek() == '1' ? 2 : 1)};
    text_.take(digits.rest);
    const std::size_t count = digits.integer<std::size_t>().value_or(0);
    return count >= 2 && count <= 12 && add({.kind = Kind::bcd, .count = count});
  }

  bool take_search() {
    const bool is_plain = text_.take("r");
    std::string bytes;
    if (is_plain || text_.take("h")) {
      bytes = text_.bytes();
    } else {
      for (text_.take("."); const auto group = text_.integer<std::uint8_t>(); text_.take("."))
        bytes += static_cast<char>(*group);
      if (bytes.size() == 3) bytes += '\xFF';
    }
    return !bytes.empty() && text_.take(")") && add({Kind::search, bytes}) && (is_plain || add({Kind::typed}));
  }

  bool take_vbus() {
    Pattern::Token token{.kind = Kind::vbus, .is_in_next_group = !text_.take("o")};
    if (!token.is_in_next_group) token.count = text_.integer<std::uint16_t>().value_or(0);
    token.is_signed = text_.take("s");
    if (!token.is_signed && !text_.take("u")) return false;
    const char size = text_.letter();
    if (size == 't') token.kind = Kind::vbus_time;
    token.bytes = size == 'b' ? "a" : size == 'l' ? "dcba" : size == 'w' || size == 't' ? "ba" : "";
    if (token.is_in_next_group && size == 'b') token.count = text_.letter() - '0';
    if (token.is_in_next_group && size == 'w' && !text_.take("l")) token.count = text_.take("h") ? 2 : SIZE_MAX;
    return !token.bytes.empty() && (!token.is_in_next_group || token.count < 4) && add(token);
  }

  Scanner text_;
  std::vector<Pattern::Token>& tokens_;
};

Pattern::Pattern(std::string_view text) { PatternReader(text, tokens_).read(); }

Pattern Pattern::anchored() const {
  Pattern copy = *this;
  if (copy.tokens_[0].kind == Kind::search) copy.tokens_[0].kind = Kind::literal;
  return copy;
}

}  // namespace mote::sml
