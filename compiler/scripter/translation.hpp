// The parts of the translation to the IR, by their source files.
#pragma once

#include "compiler/scripter/context.hpp"

namespace mote::scripter {

// expressions.cpp

/// `wanted` only settles what is open: the type of a name in a message, or of one that means nothing.
Value translate(Context& context, const Expression& expression, Type wanted = Type::number);
/// To a number, an integer or a text. An array gives its filter's value.
Value convert(Context& context, Value value, Type type);
Value arithmetic(Context& context, std::string_view sign, Value left, Value right, Position position);
/// An int.
Code compare(Context& context, std::string_view sign, Value left, Value right);
Code translate_condition(Context& context, const Expression& condition);

// texts.cpp

/// A line with its substitutions, or `s(...)`.
Value expand(Context& context, const Expression& line);
/// Cut to `longest`.
Value concatenate(Context& context, std::span<const Value> parts, std::uint32_t longest);
/// The name and the index of a member of the message; or nothing if the expression means something else.
std::optional<std::array<Value, 2>> find_member(Context& context, const Expression& expression);

// storage.cpp

Value read_variable(Context& context, const Variable& variable);
Value read_element(Context& context, const Variable& array, const Expression& index);
/// `chg`, `diff` or `upd`.
Value read_flag(Context& context, const Expression& element);
/// To an array, that is a push.
Code store(Context& context, const Variable& variable, Value value);
Code translate_assignment(Context& context, const Statement& assignment);

// builtins.cpp

/// The overload that fits best, with the arguments converted. A buffer that it needs beyond them is its result, of up
/// to `longest` bytes. Nothing if none fits.
std::optional<Value> call_builtin(Context& context, const std::string& name, std::span<const Value> arguments,
                                  std::uint32_t longest);
/// For one that must fit.
Value call(Context& context, const std::string& name, std::initializer_list<Value> arguments = {},
           std::uint32_t longest = 0);
Code perform(Context& context, const std::string& name, std::initializer_list<Value> arguments = {});
/// False, with a warning, if the manifest leaves its pack out.
bool is_enabled(Context& context, const compiler::Builtin& builtin);

// library.cpp

/// A special variable or a function; or nothing if there is none of that name and form.
std::optional<Value> translate_special(Context& context, const Expression& use);
/// Whether a name or an element is special.
bool is_special(const Program& program, const Expression& use);
/// The builtin variable that a special one is, if it can be assigned.
const compiler::Builtin* find_assignable(const Program& program, const std::string& name);

// routines.cpp

Value call_subroutine(Context& context, const Expression& call, Type wanted);
/// Nothing happens if there is no such section.
Code run_section(Context& context, const std::string& name);
/// Lists the sections and subroutines, and makes their functions.
void translate_parts(Program& program, const Script& script);

// statements.cpp, loops.cpp, commands.cpp and pages.cpp

Code translate(Context& context, const Block& block);
Code translate_loop(Context& context, const Statement& loop);
Code translate_command(Context& context, const Statement& command);
Code translate_sending(Context& context, const Statement& sending);
/// The callbacks of the pack web.
void add_web_callbacks(Program& program, const Script& script);

// entries.cpp

/// What starts the script, and the functions that packs call.
void add_entries(Program& program, const Script& script);

}  // namespace mote::scripter
