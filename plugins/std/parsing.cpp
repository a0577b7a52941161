// Numbers and fields out of plain text.
#include <cstdlib>

#include "builtins.hpp"
#include "mote/cpp/numbers.hpp"

namespace mote::standard {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

std::int32_t parse_int(std::string_view text) {
  const long long number = std::strtoll(std::string(text).c_str(), nullptr, 10);
  return static_cast<std::int32_t>(std::clamp<long long>(number, INT32_MIN, INT32_MAX));
}

struct Piece {
  std::string_view text;
  std::int32_t number;
};

/// The piece with that number, counted from 1, or the last one if there are fewer.
Piece split(std::string_view text, std::string_view delimiter, std::int32_t wanted) {
  for (std::int32_t number = 1;; ++number) {
    const std::size_t end = delimiter.empty() ? nowhere : text.find(delimiter);
    if (number >= wanted || end == nowhere) return {text.substr(0, end), number};
    text.remove_prefix(end + delimiter.size());
  }
}

std::int32_t token(TextBuffer target, std::string_view text, std::int32_t delimiter, std::int32_t number) {
  const auto character = static_cast<char>(delimiter);
  const Piece piece = split(text, {&character, 1}, number);
  return target.assign(piece.number == number ? piece.text : "");
}

std::int32_t web_parse(std::string_view text, std::string_view key, std::int32_t index, TextBuffer target) {
  if (index == 0) return 0;
  if (index > 0) return target.assign(split(text, key, index).text);
  const std::size_t position = text.find(std::string(key) + '=');
  const std::string_view rest = position == nowhere ? "" : text.substr(position + key.size() + 1);
  return target.assign(rest.substr(0, rest.find_first_of(",:")));
}

constexpr auto builtins = std::array{
    function<parse_int>("strToInt", "text", "The decimal integer that text starts with after any blanks, or 0.",
                        MOTE_PURE),
    function<parse_float>("strToFloat", "text", "The number that text starts with after any blanks, or 0.", MOTE_PURE),
    function<parse_int>("atoi", "text", "Another name for strToInt.", MOTE_PURE),
    function<parse_float>("atof", "text", "Another name for strToFloat.", MOTE_PURE),
    function<token>("strToken", "dst, src, delim, n",
                    "Copy the nth field, from 1, between delim characters and return its length. Empty fields count."),
    function<web_parse>("webParse", "source, delim, index, result",
                        "Copy the index-th piece between delims, or with a negative index the value after `delim=` "
                        "up to a comma or colon. Returns its length."),
};

}  // namespace

BuiltinTable parsing_builtins() { return builtins; }

}  // namespace mote::standard
