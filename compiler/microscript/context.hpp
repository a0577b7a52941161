// What the translation of a script keeps, and that of one function.
#pragma once

#include <map>
#include <unordered_map>

#include "compiler/front/language.hpp"
#include "compiler/microscript/syntax.hpp"

namespace mote::microscript {

using ir::Code;
using Steps = std::vector<Code>;

/// A number of one type is just its `code`. For one of either type, `code` has no value and is run first; the three
/// parts are then plain reads, which hold until other code with effects runs. `real` is valid for an integer too, so
/// that arithmetic with a float need not look at the tag.
struct Value {
  Type type = Type::integer;
  Code code = nullptr;
  Code is_real = nullptr;
  Code whole = nullptr;
  Code real = nullptr;

  [[nodiscard]] bool is_tagged() const { return type == Type::either; }
};

/// Where a number is kept: in one global or local, or for either type in three, in the order of a value's parts.
struct Place {
  Type type = Type::integer;
  bool is_local = false;
  std::array<std::uint32_t, 3> parts{};
};

/// The types of a place's parts.
std::vector<ValueType> part_types(Type type);

struct Program {
  static constexpr std::uint32_t buffer_size = 1024;

  std::uint32_t add_global(const std::string& name, mote_type type, std::uint32_t length = 0, std::uint32_t flags = 0);
  /// The same global each time that the name is asked for.
  std::uint32_t shared_global(const std::string& name, mote_type type, std::uint32_t length, std::uint32_t flags = 0);
  std::uint32_t add_function(const std::string& name, bool is_exported, const FunctionType& type, Position position);
  [[nodiscard]] bool has_builtin(std::string_view name) const;

  compiler::Job& job;
  const Script& script;
  std::unordered_map<const Variable*, Place> places{};
  std::map<std::string, std::uint32_t> shared_globals{};
  std::map<std::string, std::int32_t> state_numbers{};     // of timers and controllers, by their ids
  std::map<std::string_view, Position> used_intrinsics{};  // each with a place of its use
};

class Context {
 public:
  /// The temporaries that are taken while it lives are free again afterwards.
  class Scope {
   public:
    explicit Scope(Context& context) : context_(context), taken_(context.taken_) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { context_.taken_ = taken_; }

   private:
    Context& context_;
    std::array<std::size_t, 2> taken_;
  };

  Context(Program& whole, std::uint32_t function);

  void finish(const Steps& steps) { builder.function().body = builder.sequence(steps); }
  Code after(Steps steps, Code last);

  Place place_of(const Variable& variable);
  Place temporary(Type type);
  Value read(const Place& place);
  Code write(const Place& place, const Value& value);

  static Value plain(Code code) { return {code->type == float_type ? Type::real : Type::integer, code}; }
  /// Adds the steps that evaluate a value, and gives one that can be read any number of times. It holds even while the
  /// code `until` runs.
  Value settle(const Value& value, Steps& steps, Code until = nullptr);
  /// The same number as one of either type.
  Value tagged(const Value& value);
  Code as_real(const Value& value);
  /// A float is rounded.
  Code as_integer(const Value& value);
  Code as_truth(const Value& value);

  /// Calls a builtin, with the types that the arguments have. A reference is a text, unless it is the cell.
  Code call(const std::string& name, const Steps& arguments);
  /// The global in which the pack gives back a number of either type: its three parts, in four bytes each.
  Code cell();
  Value read_cell(Code filling, Type type);
  /// The global in which the pack gives back a text.
  Code buffer();
  Code text(const std::string& contents) { return builder.bytes(contents + '\0'); }

  Program& program;
  ir::Builder builder;
  const Routine* routine = nullptr;
  ir::Label break_label = 0;
  ir::Label continue_label = 0;

 private:
  Code read_part(const Place& place, std::size_t index);
  Code write_part(const Place& place, std::size_t index, Code value);

  std::array<std::vector<ir::LocalId>, 2> pools_;  // of ints and of floats
  std::array<std::size_t, 2> taken_{};
  Code cell_ = nullptr;
};

}  // namespace mote::microscript
