// Whole arrays of any element type. Counts are cut to the arrays.
#include <cmath>
#include <vector>

#include "builtins.hpp"

namespace mote::standard {
namespace {

constexpr std::int32_t sort_as_floats = 1;
constexpr std::int32_t sort_descending = 2;

/// An integer that orders as the float with these bits does. Both zeros are equal, and NaN is above every number.
std::int32_t float_rank(std::int32_t bits) {
  if (std::isnan(std::bit_cast<float>(bits))) return INT32_MAX;
  return bits < 0 ? -(bits & INT32_MAX) : bits;
}

void sort(MutableCells array, std::int32_t count, std::int32_t flags) {
  struct Entry {
    std::int32_t rank;
    std::int32_t cell;
  };
  const bool as_floats = (flags & sort_as_floats) != 0 && mote_type_size(array.type()) == sizeof(float);
  std::vector<Entry> entries(array.clamp(count));
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const std::int32_t cell = array.cell(index);
    const std::int32_t rank = as_floats ? float_rank(cell) : cell;
    entries[index] = {(flags & sort_descending) != 0 ? ~rank : rank, cell};
  }
  std::stable_sort(entries.begin(), entries.end(), [](Entry left, Entry right) { return left.rank < right.rank; });
  for (std::size_t index = 0; index < entries.size(); ++index) array.set_cell(index, entries[index].cell);
}

template <class View, class Number>
void fill(View array, Number value, std::int32_t count) {
  const std::size_t end = array.clamp(count);
  for (std::size_t index = 0; index < end; ++index) array.set_cell(index, std::bit_cast<std::int32_t>(value));
}

void copy(MutableCells target, Cells source, std::int32_t count) {
  target.copy_cells(source, std::min(target.clamp(count), source.size()));
}

constexpr auto builtins = std::array{
    function<sort>("sortArray", "array, count, flags",
                   "Sort the first count elements, stably. Flag 1 compares them as floats, flag 2 sorts downwards."),
    function<fill<MutableInts, std::int32_t>>("arrayFill", "array, value, count",
                                              "Set the first count elements to an integer."),
    function<fill<MutableFloats, float>>("arrayFill", "array, value, count",
                                         "Set the first count elements to a float."),
    function<copy>("arrayCopy", "dst, src, count",
                   "Copy count elements; the arrays may overlap. Between ints and floats the bits are kept."),
};

}  // namespace

BuiltinTable array_builtins() { return builtins; }

}  // namespace mote::standard
