// Printing and formatting.
#include "builtins.hpp"
#include "mote/cpp/format.hpp"

namespace mote::standard {
namespace {

void print_text(Call call, std::string_view text) { call.host().print(text); }

void print_line(Call call, std::string_view text) {
  call.host().print(text);
  call.host().print("\n");
}

void print_literal(Call call, Literal literal) { print_line(call, literal.text); }

template <class Number>
void print_number(Call call, Number number) {
  constexpr std::size_t longest_line = 64;
  const std::string_view format = std::same_as<Number, float> ? "%f\n" : "%d\n";
  call.host().print(Formatter(longest_line).format(format, std::array{make_value(number)}).text());
}

std::int32_t format_text(TextBuffer target, Format format, Values values) {
  return target.assign(Formatter(target.size()).format(format.text, values).text());
}

std::int32_t format_more(TextBuffer target, Format format, Values values) {
  return target.append(Formatter(target.size()).format(format.text, values).text());
}

template <auto Write, class Value>
std::int32_t format_one(TextBuffer target, Format format, Value value) {
  return Write(target, format, std::array{make_value(value)});
}

constexpr auto builtins = std::array{
    function<print_number<std::int32_t>>("print", "value", "Print an integer and a newline."),
    function<print_number<float>>("print", "value", "Print a float with two decimals, and a newline."),
    function<print_literal>("print", "text", "Print a string literal and a newline."),
    function<print_text>("print", "text", "Print the text in an array, without a newline."),
    function<print_line>("printStr", "text", "Print a text and a newline."),
    function<print_text>("printString", "text", "Print a text without a newline."),
    function<format_text>("sprintf", "dst, format, values",
                          "Format values into dst and return its length. A plain %f has two decimals."),
    function<format_more>("sprintfAppend", "dst, format, values",
                          "Format values onto the end of dst and return its new length."),
    function<format_one<format_text, std::int32_t>>("sprintfInt", "dst, format, value", "sprintf for one integer."),
    function<format_one<format_text, float>>("sprintfFloat", "dst, format, value", "sprintf for one float."),
    function<format_one<format_text, std::string_view>>("sprintfStr", "dst, format, value", "sprintf for one text."),
    function<format_one<format_more, std::int32_t>>("sprintfAppendInt", "dst, format, value",
                                                    "sprintfAppend for one integer."),
    function<format_one<format_more, float>>("sprintfAppendFloat", "dst, format, value",
                                             "sprintfAppend for one float."),
    function<format_one<format_more, std::string_view>>("sprintfAppendStr", "dst, format, value",
                                                        "sprintfAppend for one text."),
};

}  // namespace

BuiltinTable output_builtins() { return builtins; }

}  // namespace mote::standard
