// Turns the nodes of one function into the IR.
#pragma once

#include <map>

#include "compiler/bitlash/syntax.hpp"

namespace mote::bitlash {

using ir::Code;

/// A function that is compiled with the program.
struct Definition {
  const Node* node;
  std::int32_t index;      // among the program's
  std::uint32_t function;  // that finds its arguments in its record
  /// The same with parameters: where its record would be, the number of arguments, and those that it uses. Only for one
  /// that names each by a constant.
  std::optional<std::uint32_t> direct{};
};

struct Program {
  compiler::Job& job;
  std::multimap<std::string, Definition> definitions{};
  /// The packs' builtins have names in mixed case.
  std::map<std::string, std::string_view> spellings{};
};

class Translator {
 public:
  Translator(Program& program, std::uint32_t function)
      : program_(program), builder_(program.job.module, program.job.module.functions[function]) {
    builder_.set_source(builder_.function().source);
  }

  /// Its value is that of the last statement run.
  void translate_function(const Node& body);
  /// One that only hands its record to its direct form.
  void translate_relay(std::uint32_t direct);
  /// It goes on after as many as have begun, so that `boot` can drop the rest of one.
  void translate_lines(std::span<const Node> lines);
  /// The start of a slot, and the task in which the pack has everything run.
  void translate_start();
  void translate_runner();

 private:
  // statements.cpp
  Code statement(const Node& node, bool is_last);
  Code statements(std::span<const Node> nodes, bool is_last);
  Code selection(const Node& node, bool is_last);
  Code print(const Node& node);
  Code effect(const Node& node);
  void finish(Code body);
  std::size_t add_parameters();

  // expressions.cpp
  Code value(const Node& node);
  Code binary(const Node& node);
  Code store(std::int32_t global, Code number);
  Code load(std::int32_t global);
  Code record_at(Code start, Code offset);
  /// Appends a step that evaluates the code, unless it is constant, and gives what reads the result again.
  Code keep(Code code, std::vector<Code>& steps);
  Code after(std::vector<Code> steps, Code result);
  Code text(const std::string& bytes) { return builder_.bytes(bytes + '\0'); }
  Code op(Opcode opcode, Code left, Code right) { return builder_.binary(opcode, left, right); }
  Code op(Opcode opcode, Code left, std::int32_t right) { return op(opcode, left, builder_.integer(right)); }

  // calls.cpp
  /// A builtin that takes exactly these ints and texts.
  Code builtin(std::string_view name, const std::vector<Code>& arguments = {});
  Code fail(const std::string& message) { return builtin("bitlash.fail", {text(message)}); }
  Code call(const Node& node);
  Code write_record(const Node& node, std::span<const Code> arguments);
  Code call_stored(const Node& node, std::span<const Code> arguments);
  /// Null if no pack has one of that name that takes these arguments.
  Code call_of_pack(const Node& node, std::span<const Code> arguments);

  // own_functions.cpp
  Code call_own(const std::string& name, const std::vector<Code>& arguments);
  Code argument(Code number, bool asks_kind);
  Code beep(Code pin, Code frequency, Code duration);
  Code time_pulse(Code pin, Code level, Code limit);

  Program& program_;
  ir::Builder builder_;
  // The function's record, its number of arguments, where the next record starts, and its value so far.
  const ir::LocalId record_ = builder_.add_local(int_type);
  const ir::LocalId count_ = builder_.add_local(int_type);
  const std::size_t parameters_ = add_parameters();  // of a direct form, in which those two are the first
  const ir::LocalId top_ = builder_.add_local(int_type);
  const ir::LocalId result_ = builder_.add_local(int_type);
  bool has_calls_ = false;
  /// In a line of the program, where `return` goes.
  std::optional<ir::Label> line_end_;
  std::vector<ir::LocalId> temporaries_;
  std::size_t taken_ = 0;
};

}  // namespace mote::bitlash
