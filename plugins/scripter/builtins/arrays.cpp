// Arrays, filters and string tables.
#include <cmath>

#include "builtins/builtins.hpp"

namespace mote::scripter {
namespace {

constexpr std::int32_t most_entries = 1 << 16;

float at(const Array& array, std::size_t index) { return array.element(index).as.f; }

std::vector<float> values_of(const Array& array) {
  std::vector<float> values(array.size());
  for (std::size_t index = 0; index < values.size(); ++index) values[index] = at(array, index);
  return values;
}

/// NaN comes last, so that there is an order.
bool precedes(float left, float right) { return left < right || (std::isnan(right) && !std::isnan(left)); }

float middle_of(std::span<float> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end(), precedes);
  return *middle;
}

float median(Floats array) {
  std::vector<float> values = values_of(array);
  return middle_of(values);
}

float sum(Floats array) {
  float total = 0;
  for (std::size_t index = 0; index < array.size(); ++index) total += at(array, index);
  return total;
}

float outside(Floats array, std::int32_t position, std::int32_t index) {
  const auto length = static_cast<float>(array.size());
  if (index == 0 || length == 0) return static_cast<float>(position);
  if (index == -1) return length;
  if (index == -2 || index == -3) return sum(array) / (index == -2 ? length : 1);
  return at(array, 0);
}

std::int32_t copy(MutableFloats target, Floats source) {
  const std::size_t count = std::min(target.size(), source.size());
  target.copy_cells(source, count);
  return static_cast<std::int32_t>(count);
}

std::int32_t fill(MutableFloats target, float number) {
  for (std::size_t index = 0; index < target.size(); ++index) target.set_element(index, make_value(number));
  return static_cast<std::int32_t>(target.size());
}

void sort(MutableFloats array) {
  std::vector<float> values = values_of(array);
  std::ranges::sort(values, precedes);
  for (std::size_t index = 0; index < values.size(); ++index) array.set_element(index, make_value(values[index]));
}

float filter(Running& script, std::int32_t number, float value) {
  if (number < 0 || number >= std::ssize(script.filters)) return 0;
  Running::Filter& filter = script.filters.at(number);
  filter.values.at(filter.position) = value;
  filter.position = (filter.position + 1) % filter.values.size();
  auto values = filter.values;
  return middle_of(values);
}

void to_integers(MutableInts target, Floats source) {
  for (std::size_t index = 0; index < std::min(target.size(), source.size()); ++index)
    target.set_element(index, source.element(index));
}

void from_integers(Ints source, MutableFloats target) {
  for (std::size_t index = 0; index < std::min(target.size(), source.size()); ++index) {
    if (source.cell(index) != to_int(target.element(index))) target.set_element(index, source.element(index));
  }
}

std::int32_t set_table(Running& script, std::int32_t number, std::int32_t slots, std::string_view entries) {
  Running::Table& table = script.tables.at(number) = {{}, slots > 0};
  while (!entries.empty()) table.entries.emplace_back(take_field(entries, "|"));
  if (slots > 0) table.entries.resize(std::min(slots, most_entries));
  return static_cast<std::int32_t>(table.entries.size());
}

void entry(Running& script, std::int32_t number, std::int32_t index, TextBuffer target) {
  const std::vector<std::string>& entries = script.tables.at(number).entries;
  target.assign(index >= 1 && index <= std::ssize(entries) ? entries[index - 1] : "");
}

void set_entry(Running& script, std::int32_t number, std::int32_t index, std::string_view text) {
  Running::Table& table = script.tables.at(number);
  if (table.is_writable && index >= 1 && index <= std::ssize(table.entries)) table.entries[index - 1] = text;
}

constexpr auto builtins = std::array{
    function<median>("scripter.median", "array", "The middle element in sorted order."),
    function<sum>("scripter.sum", "array", "The sum of the elements."),
    function<outside>("scripter.outside", "array, position, index", "What an index gives that is no element's."),
    function<to_integers>("scripter.to_integers", "target, source", "Truncate an array for a builtin that takes ints."),
    function<from_integers>("scripter.from_integers", "source, target", "Take back what that has changed."),
    function<copy>("script.acp", "target, source", "Copy as far as the shorter goes. Gives the count."),
    function<fill>("script.acp", "target, number", "Fill an array. Gives the count."),
    function<sort>("script.as", "array", "Sort upwards."),
    function<filter>("script.med", "n, x", "Push x to the filter 0 or 1, and give the median of its five."),
    function<set_table>("scripter.set_table", "table, slots, entries",
                        "Fill a string table, which is writable if it has slots."),
    function<entry>("scripter.entry", "table, index, buffer", "An entry of it, from 1."),
    function<set_entry>("scripter.set_entry", "table, index, text", "Replace one."),
};

}  // namespace

BuiltinTable array_builtins() { return builtins; }

}  // namespace mote::scripter
