// Microscript's numbers, as text and as they pass between a script and the pack.
#pragma once

#include "mote/pack.hpp"

namespace mote::microscript {

/// An integer or a float.
using Number = mote_value;

/// Halves go away from zero.
std::int32_t rounded(float real);
inline std::int32_t rounded(const Number& number) {
  return number.type == MOTE_FLOAT ? rounded(number.as.f) : number.as.i;
}

/// A float has up to four decimals.
std::string text_of(const Number& number);
/// The same, but `null` for what JSON has no number for.
std::string json_of(const Number& number);
/// The whole text as a finite number, which is an integer if it is written as one and fits.
std::optional<Number> parse_number(std::string_view text);

/// Gives a number to generated code, as three elements: whether it is a float, the integer, and the float's bits.
void fill(const MutableArray& cell, const Number& number);

/// An argument that may be a number or a string.
struct Item {
  std::optional<Number> number;
  std::string text;
};

/// `shape` has a letter for each item: `t` for a number in the three parts of a cell, and any other for one value.
std::vector<Item> items_of(std::string_view shape, Values values);
/// Their texts, with nothing between.
std::string joined(std::string_view shape, Values values);
Number only_number(std::string_view shape, Values values);

}  // namespace mote::microscript
