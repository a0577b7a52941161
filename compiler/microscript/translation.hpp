// From a script to the IR.
#pragma once

#include "compiler/microscript/context.hpp"

namespace mote::microscript {

// operators.cpp

Value unary_operation(Context& context, std::string_view sign, const Value& operand);
Value binary_operation(Context& context, std::string_view sign, const Value& left, const Value& right);
Value choose(Context& context, Code condition, const Value& then, const Value& otherwise);
Value absolute(Context& context, const Value& operand);

// expressions.cpp

Value translate(Context& context, const Expression& node);
Code assign(Context& context, const Expression& target, const Expression& source);
Code save(Context& context, const Variable& variable);

// builtins.cpp

Value call_intrinsic(Context& context, const Expression& node);
/// Adds numbers and strings to a builtin's arguments. They follow a text with a letter for each: `s` for a string, `n`
/// for a number, and `t` for the three parts of a tagged one.
void add_values(Context& context, std::span<const Expression* const> nodes, Steps& arguments);

// statements.cpp

Code translate(Context& context, const Statement& statement);

// entries.cpp

void translate_script(Program& program);

}  // namespace mote::microscript
