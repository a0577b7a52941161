// Text for the standard output and the display.
#include "builtins/builtins.hpp"

namespace mote::microscript {
namespace {

/// The red, green and blue of RGB565, for bits 0, 1 and 2 of a colour.
constexpr std::array primaries{0xF800, 0x07E0, 0x001F};
/// A line is padded to this, so that it covers the text before.
constexpr std::size_t line_length = 160;

void print(Call call, std::string_view shape, Values values) { call.host().print(joined(shape, values)); }
void print_line(Call call, std::string_view shape, Values values) { call.host().print(joined(shape, values) + '\n'); }

void compose(TextBuffer commands, std::int32_t colour, std::int32_t line, std::string_view shape, Values values) {
  int pixel = 0;
  for (std::size_t bit = 0; bit < primaries.size(); ++bit) pixel |= (colour >> bit & 1) * primaries.at(bit);
  if (line <= 0) return void(commands.assign(concat("[C", pixel, "z]")));
  std::string text = concat("[C", pixel, "l", line, "c1p", line_length, "]");
  for (const char letter : joined(shape, values).substr(0, line_length))
    text += letter == '[' ? "~5b" : letter == '~' ? "~7e" : std::string(1, letter);
  commands.assign(text + ' ');
}

constexpr auto builtins = std::array{
    function<print>("microscript.log", "shape, values", "Print the values, with nothing between."),
    function<print_line>("microscript.logn", "shape, values", "The same, and end the line."),
    function<compose>("microscript.lcd", "commands, colour, line, shape, values", "Write the DisplayText for a line."),
};

}  // namespace

BuiltinTable output_builtins() { return builtins; }

}  // namespace mote::microscript
