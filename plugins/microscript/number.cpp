#include "number.hpp"

#include <charconv>
#include <cmath>

namespace mote::microscript {
namespace {

constexpr std::size_t cell_parts = 3;
constexpr int decimals = 4;

Number take_number(char letter, Values& values) {
  const std::size_t count = letter == 't' ? cell_parts : 1;
  if (values.size() < count || std::ranges::any_of(values.first(count), &mote_value::is_array))
    throw Fault("the arguments are not as their shape says");
  const Number number = letter == 't' ? values[values[0].as.i != 0 ? 2 : 1] : values[0];
  values = values.subspan(count);
  return number;
}

}  // namespace

std::int32_t rounded(float real) { return mote_float_to_int(std::round(real)); }

std::string text_of(const Number& number) {
  if (number.type != MOTE_FLOAT) return std::to_string(number.as.i);
  if (std::isnan(number.as.f)) return "nan";
  std::array<char, 64> digits{};
  std::string text(digits.data(),
                   std::to_chars(digits.begin(), digits.end(), number.as.f, std::chars_format::fixed, decimals).ptr);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

std::string json_of(const Number& number) { return std::isfinite(to_float(number)) ? text_of(number) : "null"; }

std::optional<Number> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const auto reads_all = [&](auto& number) {
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    return error == std::errc() && end == text.end();
  };
  if (std::int32_t integer = 0; reads_all(integer)) return make_value(integer);
  if (float real = 0; reads_all(real) && std::isfinite(real)) return make_value(real);
  return std::nullopt;
}

void fill(const MutableArray& cell, const Number& number) {
  if (cell.size() < cell_parts) throw Fault("a cell has three elements");
  cell.set_cell(0, number.type == MOTE_FLOAT ? 1 : 0);
  cell.set_cell(1, to_int(number));
  cell.set_cell(2, std::bit_cast<std::int32_t>(to_float(number)));
}

std::vector<Item> items_of(std::string_view shape, Values values) {
  std::vector<Item> items;
  for (const char letter : shape) {
    if (!values.empty() && values[0].is_array) {
      items.push_back({std::nullopt, Array(values[0]).text()});
      values = values.subspan(1);
    } else {
      const Number number = take_number(letter, values);
      items.push_back({number, text_of(number)});
    }
  }
  return items;
}

std::string joined(std::string_view shape, Values values) {
  std::string text;
  for (const Item& item : items_of(shape, values)) text += item.text;
  return text;
}

Number only_number(std::string_view shape, Values values) { return take_number(shape == "t" ? 't' : 'n', values); }

}  // namespace mote::microscript
