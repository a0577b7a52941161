#pragma once

#include "compiler/tinyc/values.hpp"

namespace mote::tinyc {

struct Initialisation {
  Code code;
  bool is_constant;  // it needs no local and calls nothing, so it can run in any function
};

/// Gives a variable its first value. That is no write to `watch` or `global`. If its declaration `is_repeated`, the
/// initialiser may read what it holds.
Initialisation initialise(Context& context, const Variable& variable, const Expression& initialiser,
                          bool is_repeated = false);
/// The size that an initialiser gives to an array that has none.
std::uint32_t count_items(Context& context, const Type& array, const Expression& initialiser);

}  // namespace mote::tinyc
