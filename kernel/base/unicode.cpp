#include "kernel/base/unicode.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include "kernel/base/text.hpp"

namespace mote {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

constexpr bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }
constexpr bool is_surrogate(char32_t unit) { return unit >= 0xD800 && unit < 0xE000; }

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::array<char16_t, 32> from_0x80{0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
                                               0x2C6,  0x2030, 0x160,  0x2039, 0x152,  0x8D,   0x17D,  0x8F,
                                               0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                               0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
  return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit_at = [&](std::size_t at) -> char32_t {
    if (at + 1 >= bytes.size()) return 0;
    const auto first = static_cast<unsigned char>(bytes[at]);
    const auto second = static_cast<unsigned char>(bytes[at + 1]);
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t unit = unit_at(at);
    if ((unit & 0xFC00) == 0xD800 && (unit_at(at + 2) & 0xFC00) == 0xDC00) {
      at += 2;
      unit = 0x10000 + ((unit & 0x3FF) << 10 | (unit_at(at) & 0x3FF));
    }
    append_utf8(text, is_surrogate(unit) ? replacement_character : unit);
  }
  return text;
}

struct Lookalike {
  char32_t first;
  char32_t last;
  const char* name;
  const char* remedy;
};

constexpr std::array<Lookalike, 12> lookalikes{{
    {0x00A0, 0x00A0, "non-breaking space", "write a plain space"},
    {0x202F, 0x202F, "non-breaking space", "write a plain space"},
    {0x2000, 0x200A, "typographic space", "write a plain space"},
    {0x200B, 0x200F, "invisible character", "delete it"},
    {0xFEFF, 0xFEFF, "invisible character", "delete it"},
    {0x2010, 0x2015, "typographic dash", "write a plain -"},
    {0x2212, 0x2212, "typographic minus", "write a plain -"},
    {0x2018, 0x201B, "typographic quote", "write a plain '"},
    {0x201C, 0x201F, "typographic quote", "write a plain \""},
    {0x00AB, 0x00AB, "typographic quote", "write a plain \""},
    {0x00BB, 0x00BB, "typographic quote", "write a plain \""},
    {0x00D7, 0x00D7, "multiplication sign", "write *"},
}};

}  // namespace

CodePoint read_utf8(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const std::size_t length = 2 + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return {};
  char32_t value = lead & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!is_continuation(byte)) return {};
    value = value << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> least_of_length{0, 0, 0x80, 0x800, 0x10000};
  if (value < least_of_length[length] || value > 0x10FFFF || is_surrogate(value)) return {};
  return {value, length};
}

void append_utf8(std::string& text, char32_t code_point) {
  const int more = (code_point >= 0x80 ? 1 : 0) + (code_point >= 0x800 ? 1 : 0) + (code_point >= 0x10000 ? 1 : 0);
  constexpr std::array<char32_t, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[more] | code_point >> (6 * more));
  for (int shift = 6 * (more - 1); shift >= 0; shift -= 6)
    text += static_cast<char>(0x80 | (code_point >> shift & 0x3F));
}

std::string decode_text(std::string bytes) {
  // Without a mark, UTF-16 shows by the zero byte of its first character: programs and manifests start with ASCII.
  const bool half_zero = bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0);
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || half_zero) {
    bytes = from_utf16(bytes, bytes[0] == '\xFE' || bytes[0] == 0);
  }
  if (std::none_of(bytes.begin(), bytes.end(), [](char byte) { return (byte & 0x80) != 0 || byte == '\r'; })) {
    return bytes;
  }

  std::string_view rest = bytes;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  std::string text;
  text.reserve(rest.size());
  while (!rest.empty()) {
    const CodePoint next = read_utf8(rest);
    if (next.length == 0) {
      append_utf8(text, from_windows_1252(rest.front()));
    } else if (next.value != '\r') {
      text += rest.substr(0, next.length);
    } else if (!rest.starts_with("\r\n")) {
      text += '\n';
    }
    rest.remove_prefix(std::max<std::size_t>(next.length, 1));
  }
  return text;
}

std::string describe_lookalike(char32_t code_point) {
  for (const Lookalike& lookalike : lookalikes) {
    if (code_point < lookalike.first || code_point > lookalike.last) continue;
    std::array<char, 16> number{};
    std::snprintf(number.data(), number.size(), "U+%04X", static_cast<unsigned>(code_point));
    return concat(lookalike.name, " (", number.data(), "), probably pasted from a web page; ", lookalike.remedy);
  }
  return {};
}

std::size_t column_after(std::string_view prefix) {
  prefix.remove_prefix(prefix.rfind('\n') + 1);
  return 1 + prefix.size() - std::count_if(prefix.begin(), prefix.end(), is_continuation);
}

}  // namespace mote
