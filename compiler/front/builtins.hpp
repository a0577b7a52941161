// The names that packs declare, and the choice among the overloads of one.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/ir/builder.hpp"
#include "kernel/bytecode/signature.hpp"
#include "mote/language.h"

namespace mote::compiler {

class Builtin {
 public:
  explicit Builtin(const mote_declaration& declaration) : declaration_(&declaration), name_(declaration.name) {}

  const mote_declaration* operator->() const { return declaration_; }
  [[nodiscard]] std::string_view name() const { return name_; }
  [[nodiscard]] bool is(mote_builtin_kind kind) const { return declaration_->kind == kind; }
  /// Of a function or a callback.
  [[nodiscard]] const Signature& signature() const;
  [[nodiscard]] std::string declaration() const { return signature().declaration(name_, declaration_->parameters); }
  /// Of a variable or a constant.
  [[nodiscard]] ValueType number_type() const;
  /// What to tell a program that uses it although the manifest leaves its pack out.
  [[nodiscard]] std::string how_to_enable() const;

  ir::Code call(ir::Builder& builder, std::span<const ir::Code> arguments, std::vector<ValueType> types) const;
  ir::Code read(ir::Builder& builder) const;
  ir::Code write(ir::Builder& builder, ir::Code value) const;

 private:
  const mote_declaration* declaration_;
  std::string_view name_;
  mutable std::unique_ptr<Signature> signature_;
};

/// What the choice of an overload depends on.
struct Argument {
  ValueType type;  // void if no builtin could take it
  bool is_literal = false;
  bool is_variable = false;  // a number of exactly this type that can be assigned
  std::optional<std::int32_t> constant{};
};

/// How badly the argument fits: less is better. Nothing if it cannot be passed.
std::optional<int> misfit(const Parameter& parameter, const Argument& argument);

class Builtins {
 public:
  explicit Builtins(const mote_compilation& request);

  [[nodiscard]] std::span<const Builtin> all() const { return builtins_; }
  /// Those of enabled packs first, and otherwise in the order of their declaration.
  [[nodiscard]] std::span<const Builtin> named(std::string_view name) const;
  [[nodiscard]] const Builtin* find(std::string_view name, mote_builtin_kind kind) const;
  /// The function of that name that fits best, and the first of equals; or null.
  [[nodiscard]] const Builtin* choose(std::string_view name, std::span<const Argument> arguments) const;

 private:
  std::vector<Builtin> builtins_;  // those of one name are neighbours
};

}  // namespace mote::compiler
