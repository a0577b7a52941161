// What the translation of a script, and of one of its functions, keeps.
#pragma once

#include <set>

#include "compiler/scripter/variables.hpp"

namespace mote::scripter {

using ir::Code;

enum class Type : std::uint8_t { number, integer, text, array };

struct Value {
  Type type = Type::number;
  Code code = nullptr;                 // a reference, for a text or an array
  std::uint32_t longest = 0;           // of a text
  const Variable* variable = nullptr;  // if the value is all of one
  bool is_literal = false;
};

/// A section or a subroutine that can be called.
struct Routine {
  std::string export_name;  // a subroutine's has its parameters: "#add(a b)"
  std::vector<std::string> parameters{};
  bool gives_text = false;
  /// It returns numbers too, so it gives both forms, and the place of the call chooses.
  bool is_mixed = false;
  std::optional<std::uint32_t> function{};  // unless it is the running script's
};

struct Program {
  compiler::Job& job;
  Variables variables{job.module.image};
  std::map<std::string, Routine> routines{};  // by names such as ">B" and "#add"
  /// The variables that `smlpd` sets.
  std::set<std::string> meter_choices{};
  /// The definitions of the library that have been read, by their place in it.
  std::map<std::size_t, std::pair<Expression, Expression>> definitions{};
  bool is_linked = false;
  bool is_descriptor = false;

  std::uint32_t add_function(const std::string& name, bool is_exported, const FunctionType& type, Position position);
};

/// The counter of a loop whose elements are known to lie inside their arrays.
struct Counter {
  /// For each such index, the int that is the place in the array.
  std::map<const Expression*, Code> places{};
};

class Context {
 public:
  /// The locals that are taken while it lives are free again afterwards.
  class Scope {
   public:
    explicit Scope(Context& context) : context_(context), taken_(context.taken_) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { context_.taken_ = taken_; }

   private:
    Context& context_;
    std::array<std::size_t, 4> taken_;
  };

  Context(Program& whole, std::uint32_t function);

  /// Makes these steps the function's body.
  void finish(std::vector<Code> steps);

  ir::LocalId take_local(ValueType type);
  /// A reference to memory of this call.
  Code take_memory(std::uint32_t size);
  /// Appends a step that evaluates the code, unless it is constant, and gives what reads the result again.
  Code keep(Code code, std::vector<Code>& steps);
  /// The steps, and then a value.
  Code after(std::vector<Code> steps, Code value);

  Code real(float number);
  Value number(float number) { return {Type::number, real(number)}; }
  Value integer(std::int32_t number) { return {Type::integer, builder.integer(number)}; }
  Value literal(const std::string& text);
  /// What stands for a name that is not declared.
  Value nothing(Type wanted);
  Code read(std::uint32_t global, mote_type type, std::uint32_t offset = 0);
  Code write(std::uint32_t global, mote_type type, Code value, std::uint32_t offset = 0);

  void warn(Position position, std::string message) const;

  Program& program;
  ir::Builder builder;
  const std::uint32_t string_size = program.variables.string_size();
  const Routine* routine = nullptr;
  /// Whether a name that is not declared may be one in a message.
  bool reads_messages = false;
  ir::Label exit = builder.add_labels();
  std::optional<ir::Label> loop_exit;
  const Counter* counter = nullptr;

  /// Whether the values since it was last cleared have had a name that means nothing.
  bool has_undeclared = false;
  /// Likewise, for each of their names in a message, whether that is there.
  std::vector<Code> presences;

  /// While a definition of the library is translated: the values of `$1` and so on, and the place of its use.
  const std::vector<Value>* arguments = nullptr;
  Position use;

 private:
  std::array<std::vector<ir::LocalId>, 4> pools_;  // of ints, floats, references and memory
  std::array<std::size_t, 4> taken_{};
};

}  // namespace mote::scripter
