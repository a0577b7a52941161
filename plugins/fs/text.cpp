// Numbers and fields in text files.
#include "builtins.hpp"
#include "failure.hpp"
#include "floats.hpp"
#include "handles.hpp"
#include "mote/cpp/format.hpp"

namespace mote::fs {
namespace {

constexpr std::size_t longest_number = 64;

std::int32_t read_array(Call call, Handles& handles, MutableCells target, std::int32_t handle,
                        std::optional<std::int32_t> count) {
  return attempt(call, -1, [&] {
    File& file = handles.file(handle);
    const std::size_t wanted = target.clamp(count.value_or(INT32_MAX));
    std::size_t index = 0;
    for (std::string word; index < wanted && file.read_until("\t, \r\n", longest_number, word);) {
      if (!word.empty()) store_float(target, index++, parse_float(word));
    }
    return index;
  });
}

void append_number(std::string& line, float number, int decimals) {
  Formatter formatter(longest_number);
  std::string_view text = formatter.append(number, decimals).text();
  if (decimals > 0) text = text.substr(0, text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.remove_suffix(1);
  line += text == "-0" ? "0" : text;
}

void write_array(Call call, Handles& handles, Cells source, std::int32_t handle, std::int32_t count,
                 std::optional<std::int32_t> keep_open, std::optional<std::int32_t> decimals) {
  std::string line;
  for (std::size_t index = 0; index < source.clamp(count); ++index) {
    append_number(line, load_float(source, index), std::clamp(decimals.value_or(2), 0, 7));
    line += '\t';
  }
  if (keep_open.value_or(0) == 0) {
    if (!line.empty()) line.pop_back();
    line += '\n';
  }
  attempt_write(call, [&] {
    handles.file(handle).write(line);
    return 0;
  });
}

/// Moves to just after the count-th occurrence of `needle`. False if there are fewer.
bool skip_past(File& file, std::string_view needle, std::int32_t count) {
  std::string window;  // what was read after the last occurrence, and may hold the beginning of the next
  for (std::string_view part; !(part = file.peek()).empty(); file.consume(part.size())) {
    window += part;
    std::string_view rest = window;
    for (std::size_t position = 0; (position = rest.find(needle)) != std::string_view::npos;) {
      rest.remove_prefix(position + needle.size());
      if (--count > 0) continue;
      file.consume(part.size() - rest.size());
      return true;
    }
    window.erase(0, window.size() - std::min(rest.size(), needle.size() - 1));
  }
  return false;
}

std::int32_t find_field(Call call, Handles& handles, TextBuffer target, std::int32_t handle, std::string_view delimiter,
                        std::int32_t number, std::int32_t last) {
  std::string field;
  attempt(call, 0, [&] {
    File& file = handles.file(handle);
    file.seek(0);
    const auto end = static_cast<char>(last);
    return number > 0 && !delimiter.empty() && skip_past(file, delimiter, number) &&
           file.read_until({&end, 1}, target.size(), field);
  });
  return target.assign(field);
}

constexpr auto builtins = std::array{
    function<read_array>("fileReadArray", "array, handle, count",
                         "Read floats separated by tabs, commas, blanks or line ends, until the array or count is "
                         "full. Returns their number, or -1."),
    function<write_array>("fileWriteArray", "array, handle, count, append, decimals",
                          "Write floats as a line with tabs, with up to 2 or `decimals` places. With append 1 the line "
                          "stays open."),
    function<find_field>("fileGetStr", "dst, handle, delim, index, endChar",
                         "Copy what follows the index-th delim in the file, up to endChar. Returns its length."),
};

}  // namespace

BuiltinTable text_builtins() { return builtins; }

}  // namespace mote::fs
