// Strings, substitution and `print`.
#include "builtins/builtins.hpp"

namespace mote::scripter {
namespace {

NumberFormat completed(std::string_view given, NumberFormat format) {
  if (given[0] != NumberFormat::unset) format.width = given[0];
  if (given[1] != NumberFormat::unset) format.decimals = given[1];
  if (given[2] != NumberFormat::unset) format.mark = given[2];
  return format;
}

std::string text_of(const mote_value& value, NumberFormat format) {
  return number_text(value.type == MOTE_INT ? value.as.i : static_cast<double>(value.as.f), format);
}

std::string member_text(Call call, const Running& script, Values values, NumberFormat format) {
  if (values.size() < 2 || !values[0].is_array || values[1].is_array) return "";
  const auto member = script.messages.member(call, Array(values[0]).text(), to_int(values[1]));
  if (!member) return "???";
  char* end = nullptr;
  const float number = std::strtof(member->c_str(), &end);
  const bool is_number =
      !member->empty() && *end == '\0' && member->find_first_not_of("0123456789.-") == std::string::npos;
  return is_number ? number_text(number, format) : *member;
}

void expand(Call call, const Running& script, TextBuffer target, std::int32_t appends, std::string_view layout,
            Values values) {
  constexpr std::size_t format_size = 3;
  std::size_t length = appends != 0 ? target.text_length() : 0;
  while (true) {
    const auto* mark =
        std::ranges::find_if(layout, [](char letter) { return letter == value_mark || letter == member_mark; });
    length = target.assign({layout.begin(), mark}, length);
    layout = {mark, layout.end()};
    if (layout.size() <= format_size || values.empty()) return;
    const NumberFormat format = completed(layout.substr(1), script.format);
    const bool is_member = layout[0] == member_mark;
    std::string storage = is_member            ? member_text(call, script, values, format)
                          : values[0].is_array ? ""
                                               : text_of(values[0], format);
    length = target.assign(!is_member && values[0].is_array ? Array(values[0]).text(storage) : storage, length);
    values = values.subspan(std::min<std::size_t>(is_member ? 2 : 1, values.size()));
    layout.remove_prefix(1 + format_size);
  }
}

void print(Call call, std::string_view text) { call.host().print(concat(text, "\n")); }

char digit_of(std::int32_t number) { return static_cast<char>('0' + std::clamp(number, 0, 9)); }

void set_decimals(Running& script, std::int32_t decimals) { script.format.decimals = digit_of(decimals); }

void set_format(Running& script, std::int32_t width, std::int32_t decimals, std::optional<std::int32_t> mark) {
  script.format = {digit_of(width), digit_of(decimals), !mark ? script.format.mark : mark == ',' ? ',' : '.'};
}

void copy(TextBuffer target, std::string_view text) { target.assign(text); }
bool differ(std::string_view left, std::string_view right) { return left != right; }

template <class Number>
void to_text(Number number, TextBuffer target) {
  target.assign(number_text(number, {'0', '6', '.'}));
}

std::int32_t length(std::string_view text) { return static_cast<std::int32_t>(text.size()); }
std::int32_t first_byte(std::string_view text) { return text.empty() ? 0 : static_cast<unsigned char>(text[0]); }
void character(std::int32_t code, TextBuffer target) { target.assign(std::string(1, static_cast<char>(code))); }
std::int32_t find(std::string_view text, std::string_view part) { return static_cast<std::int32_t>(text.find(part)); }

void part(std::string_view text, std::int32_t position, std::int32_t count, TextBuffer target) {
  const std::int64_t start =
      std::clamp<std::int64_t>(position < 0 ? std::ssize(text) + position : position, 0, std::ssize(text));
  target.assign(text.substr(start, std::max(count, 0)));
}

void token(std::string_view text, std::int32_t separator, std::int32_t number, TextBuffer target) {
  const auto letter = static_cast<char>(separator);
  while (number > 0 && !text.empty()) {
    const std::string_view field = take_field(text, {&letter, 1});
    if (!field.empty() && --number == 0) return static_cast<void>(target.assign(field));
  }
  target.assign("");
}

void token_at_text(std::string_view text, std::string_view separator, std::int32_t number, TextBuffer target) {
  token(text, first_byte(separator), number, target);
}

std::string hex_digits(std::uint32_t number, std::size_t count) {
  std::string text(count, '0');
  for (; count-- > 0; number >>= 4) text[count] = "0123456789abcdef"[number % 16];
  return text;
}

void byte_to_hex(std::int32_t number, TextBuffer target) {
  target.assign(hex_digits(number >= 0 && number <= 255 ? number : 0, 2));
}
void number_to_hex(float number, TextBuffer target) { target.assign(hex_digits(to_unsigned(number), 8)); }
void integer_to_hex(std::int32_t number, TextBuffer target) { target.assign(hex_digits(number, 8)); }
float from_hex(std::string_view text) {
  return static_cast<float>(std::strtoll(std::string(text).c_str(), nullptr, 16));
}

void to_clock_time(std::int32_t seconds, TextBuffer target) {
  const auto two_digits = [](std::int32_t number) { return number_text(number, {'2', '0', '.'}); };
  seconds = std::max(seconds, 0);
  target.assign(concat(two_digits(seconds / 3600), ":", two_digits(seconds / 60 % 60), ":", two_digits(seconds % 60)));
}

constexpr auto builtins = std::array{
    function<expand>("scripter.expand", "buffer, appends, layout, values",
                     "Put the values in the places that a layout marks."),
    function<print>("scripter.print", "text", "Print a line."),
    function<copy>("scripter.copy", "buffer, text", "Assign a string, cut to fit."),
    function<differ>("scripter.differ", "a, b", "0 if two strings are equal."),
    function<to_text<float>>("scripter.text", "number, buffer", "With six decimals."),
    function<to_text<std::int32_t>>("scripter.text", "number, buffer", "With six decimals."),
    function<leading_number>("scripter.number", "text", "The decimal number that a string starts with, or 0."),
    function<set_decimals>("script.dp", "decimals", "Set how numbers are written."),
    function<set_format>("script.dp", "width, decimals, mark", "Set how numbers are written."),
    function<length>("script.sl", "text", "Its length."),
    function<first_byte>("script.asc", "text", "Its first byte."),
    function<character>("script.tc", "code, buffer", "The string of that one byte."),
    function<find>("script.ins", "text, part", "Where the part is, from 0; or -1."),
    function<part>("script.sb", "text, position, count, buffer",
                   "Bytes from a position, which counts from the end if negative."),
    function<token>("script.st", "text, separator, n, buffer", "The n-th token that is not empty, from 1."),
    function<token_at_text>("script.st", "text, separator, n, buffer", "The same."),
    function<byte_to_hex>("script.hn", "x, buffer", "Two hex digits."),
    function<number_to_hex>("script.hx", "x, buffer", "Eight hex digits."),
    function<integer_to_hex>("script.hxi", "n, buffer", "Eight hex digits of an integer."),
    function<from_hex>("script.hd", "text", "The number that hex digits stand for."),
    function<to_clock_time>("script.s2hms", "seconds, buffer", "As HH:MM:SS."),
};

}  // namespace

BuiltinTable text_builtins() { return builtins; }

}  // namespace mote::scripter
