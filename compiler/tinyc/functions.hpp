// The program's functions. An array keeps its element type when it is passed, and a write to a `watch` or `global`
// variable does more than store. So a function is translated once for each combination of these that it is given.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "compiler/ir/module.hpp"
#include "compiler/tinyc/syntax.hpp"
#include "compiler/tinyc/variable.hpp"

namespace mote::tinyc {

struct Program;

/// What an argument adds to the type of its parameter.
struct Binding {
  mote_type element = MOTE_VOID;
  Owner owner{};

  // NOLINTNEXTLINE: clang-tidy 14 objects to the code that is generated for this.
  auto operator<=>(const Binding&) const = default;
};
using Bindings = std::vector<Binding>;

Bindings declared_bindings(const Type& function);

class Functions {
 public:
  explicit Functions(Program& program) : program_(program) {}

  /// Learns the names, and makes room in the module for each function as it is declared.
  void collect();
  /// Translates those, and all the others that they turn out to need.
  void translate_all();

  /// Counts as a use of the function.
  std::optional<std::size_t> find(std::string_view name);
  [[nodiscard]] bool is_used(std::string_view name) const { return functions_[by_name_.at(name)].is_used; }
  [[nodiscard]] const Declarator* declarator_of(std::string_view name) const;
  const Type& type(std::size_t function);

  /// The function's number in the module. `call` is for messages.
  std::uint32_t instance(std::size_t function, const Bindings& bindings, Position call);
  /// A pointer is a number from 1. It selects from one table for each way in which pointers of its type are called.
  std::int32_t pointer_to(std::size_t function);
  std::uint32_t table(const Type& type, const Bindings& bindings, Position call);

 private:
  struct Function {
    const FunctionDefinition* definition;
    std::uint32_t declared_instance;
    std::int32_t pointer = 0;
    bool is_used = false;
  };

  struct Instance {
    std::size_t function;
    Bindings bindings;
    std::uint32_t number;
    std::optional<Position> call{};
  };

  struct Table {
    const Type* type;
    Bindings bindings;
    Position call;
  };

  void check_prototype(const Declarator& prototype);
  void translate(const Instance& instance);
  void fill_tables();

  Program& program_;
  std::vector<Function> functions_;
  std::unordered_map<std::string_view, std::size_t> by_name_;
  std::map<std::pair<std::size_t, Bindings>, std::uint32_t> instances_;
  std::deque<Instance> waiting_;
  std::vector<std::size_t> pointed_to_;
  std::vector<Table> tables_;
  std::map<std::pair<const Type*, Bindings>, std::uint32_t> table_numbers_;
};

}  // namespace mote::tinyc
