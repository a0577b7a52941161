// The variables and enum values that are declared outside all functions, and the code that initialises them.
#pragma once

#include <optional>
#include <unordered_map>

#include "compiler/ir/module.hpp"
#include "compiler/tinyc/syntax.hpp"
#include "compiler/tinyc/variable.hpp"

namespace mote::tinyc {

struct Program;
struct Context;

class Globals {
 public:
  explicit Globals(Program& program) : program_(program) {}

  /// Learns the names, and those of the slot that the code is to be linked into.
  void collect();
  /// Works out all types and constants of the file, and translates the initialisers into `function`.
  void translate(ir::Function& function);
  /// Completes that function, once all static locals are known.
  void finish(ir::Function& function);

  [[nodiscard]] bool has(std::string_view name) const { return entries_.contains(name); }
  std::optional<Variable> find(std::string_view name);
  void offer_names(NearestName& nearest) const;

  /// The global for a piece of syntax in a function, and whether it is new.
  std::pair<Variable, bool> static_local(const void* syntax, const std::string& name, const Type& type,
                                         Position position);
  /// Runs before all initialisers.
  void add_early_code(ir::Code code) { early_code_.push_back(code); }

 private:
  struct Entry {
    const Declarator* declarator = nullptr;
    const Enumerator* enumerator = nullptr;
    const Global* external = nullptr;
    std::uint32_t flags = 0;
    std::optional<Variable> variable{};

    [[nodiscard]] Position position() const {
      return declarator != nullptr ? declarator->position : enumerator->position;
    }
  };

  void collect_externals();
  void add_name(std::string_view name, const Entry& entry);
  Variable resolve(Entry& entry);
  Variable link(const Global& external);
  Variable allocate(const std::string& name, const Type& type, std::uint32_t flags, Position position);
  ir::Code translate(Context& context, const Declarator& declarator);
  void check(Context& context, const Enumerator& enumerator);

  Program& program_;
  std::vector<Global> externals_;
  std::unordered_map<std::string_view, Entry> entries_;
  /// An enum inside a function is visible outside it too, where nothing else has its names.
  std::unordered_map<std::string_view, const Enumerator*> inner_enumerators_;
  std::unordered_map<const void*, Variable> static_locals_;
  std::vector<ir::Code> early_code_;
};

}  // namespace mote::tinyc
