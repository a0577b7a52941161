// Copying, comparing, searching and editing text. A source may lie in the array that is written.
#include "builtins.hpp"

namespace mote::standard {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

std::int32_t length(std::string_view text) { return static_cast<std::int32_t>(text.size()); }

void copy(TextBuffer target, std::string_view text) {
  // Programs load a 16-byte key into char[16] this way, and need its last character more than a terminator.
  constexpr std::size_t longest_exact_fit = 16;
  if (text.size() == target.size() && text.size() <= longest_exact_fit) {
    target.write_bytes(text);
  } else {
    target.assign(text);
  }
}

void concatenate(TextBuffer target, std::string_view text) { target.append(text); }

std::int32_t compare(std::string_view left, std::string_view right) { return std::clamp(left.compare(right), -1, 1); }

std::int32_t find(std::string_view text, std::string_view needle) {
  const std::size_t position = needle.empty() ? nowhere : text.find(needle);
  return position == nowhere ? -1 : static_cast<std::int32_t>(position);
}

bool contains(std::string_view text, std::string_view needle) { return find(text, needle) >= 0; }
bool starts_with(std::string_view text, std::string_view prefix) { return text.starts_with(prefix); }
bool ends_with(std::string_view text, std::string_view suffix) { return text.ends_with(suffix); }

std::int32_t substring(TextBuffer target, std::string_view text, std::int32_t position, std::int32_t count) {
  const std::int32_t start = std::clamp(position < 0 ? length(text) + position : position, 0, length(text));
  return target.assign(text.substr(start, count > 0 ? count : nowhere));
}

std::int32_t replace(TextBuffer buffer, std::string_view from, std::string_view to) {
  if (from.empty()) return 0;
  std::string storage;
  std::string_view rest = buffer.text(storage);
  std::string result;
  std::int32_t count = 0;
  for (std::size_t position = 0; (position = rest.find(from)) != nowhere; ++count) {
    if (result.size() + rest.size() - from.size() + to.size() >= buffer.size()) break;
    result.append(rest.substr(0, position)).append(to);
    rest.remove_prefix(position + from.size());
  }
  if (count > 0) buffer.assign(result.append(rest));
  return count;
}

/// Moves the letters of one case to the other, each given by its A.
template <char From, char To>
void change_case(TextBuffer buffer) {
  const std::size_t end = buffer.text_length();
  for (std::size_t index = 0; index < end; ++index) {
    const std::int32_t letter = (buffer.cell(index) & 0xFF) - From;
    if (letter >= 0 && letter < 26) buffer.set_cell(index, To + letter);
  }
}

std::int32_t trim(TextBuffer buffer) {
  constexpr std::string_view blanks = " \t\n\r";
  std::string storage;
  std::string_view text = buffer.text(storage);
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  text = text.substr(0, text.find_last_not_of(blanks) + 1);
  return text.size() == buffer.size() ? length(text) : buffer.assign(text);
}

constexpr auto builtins = std::array{
    function<length>("strlen", "text", "The number of bytes before the terminator or the array's end.", MOTE_PURE),
    function<copy>("strcpy", "dst, src",
                   "Copy a text, cut to fit. One that exactly fills an array of up to 16 elements is kept whole."),
    function<concatenate>("strcat", "dst, src", "Append a text, cut to fit."),
    function<compare>("strcmp", "a, b", "-1, 0 or 1 as a sorts before, with or after b, byte by byte.", MOTE_PURE),
    function<find>("strFind", "text, needle", "Where needle first occurs, from 0; -1 if nowhere or if it is empty.",
                   MOTE_PURE),
    function<contains>("strContains", "text, needle", "1 if needle occurs in text and is not empty.", MOTE_PURE),
    function<starts_with>("strStartsWith", "text, prefix", "1 if text starts with prefix.", MOTE_PURE),
    function<ends_with>("strEndsWith", "text, suffix", "1 if text ends with suffix.", MOTE_PURE),
    function<substring>("strSub", "dst, src, pos, len",
                        "Copy len characters from pos, or the rest if len is 0, and return the length. "
                        "A negative pos counts from the end."),
    function<replace>("strReplace", "buf, from, to",
                      "Replace each from with to, for as long as the result fits, and return how many were replaced."),
    function<change_case<'a', 'A'>>("strToUpper", "buf", "Turn the ASCII letters into upper case."),
    function<change_case<'A', 'a'>>("strToLower", "buf", "Turn the ASCII letters into lower case."),
    function<trim>("strTrim", "buf", "Remove blanks, tabs and line ends from both ends, and return the new length."),
};

}  // namespace

BuiltinTable string_builtins() { return builtins; }

}  // namespace mote::standard
