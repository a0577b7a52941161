#pragma once

#include "compiler/tinyc/values.hpp"

namespace mote::tinyc {

Value evaluate(Context& context, const Expression& expression);
/// For an expression whose value is not wanted.
Code execute(Context& context, const Expression& expression);
/// A scalar that is not zero if the condition holds.
Code evaluate_condition(Context& context, const Expression& expression);

// The kinds of expression, each in the file named beside it.

// names.cpp
Value evaluate_name(Context& context, const Expression& name);
/// What a name stands for after `#define`s that only give another name.
std::string_view plain_name(Context& context, const Expression& name);
[[noreturn]] void reject_unknown(Context& context, const Expression& use, std::string_view name, bool is_called);

// operators.cpp
Value evaluate_unary(Context& context, const Expression& expression);
Value evaluate_cast(Context& context, const Expression& expression);
Value evaluate_logical(Context& context, const Expression& expression);
Value evaluate_conditional(Context& context, const Expression& expression);
/// `expression` gives the operation and its position.
Value apply_binary(Context& context, const Expression& expression, const Value& left, const Value& right);

// assignments.cpp
Value evaluate_assignment(Context& context, const Expression& expression, bool is_used);

// calls.cpp
Value evaluate_call(Context& context, const Expression& call);

// builtin_calls.cpp
/// Nothing if no function or intrinsic of a pack has that name.
std::optional<Value> evaluate_builtin_call(Context& context, const Expression& call, std::string_view name);
Value call_builtin(Context& context, std::string_view name, std::span<const Value> arguments, Position position);

}  // namespace mote::tinyc
