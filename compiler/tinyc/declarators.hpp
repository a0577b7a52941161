// From the syntax of types to types.
#pragma once

#include "compiler/tinyc/context.hpp"

namespace mote::tinyc {

const Type& named_type(Context& context, const TypeName& name);
/// Of a typedef.
const Type& alias_type(Context& context, const Declarator& declarator);
/// An array without a size takes it from its initialiser.
const Type& variable_type(Context& context, const Declarator& declarator);
const Type& function_type(Context& context, const Declarator& declarator);

/// Rejects an expression that is no constant int. `what` is for that message.
std::int32_t constant_integer(Context& context, const Expression& expression, std::string_view what);
Variable enum_constant(Context& context, const Enumerator& enumerator);

}  // namespace mote::tinyc
