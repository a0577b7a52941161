#include "compiler/front/builtins.hpp"

#include <algorithm>
#include <climits>

#include "kernel/base/text.hpp"

namespace mote::compiler {
namespace {

constexpr int special_fit = 0;
constexpr int plain_fit = 1;
constexpr int converted_fit = 2;
/// A literal in the place of a number, which programs get away with on the firmware.
constexpr int senseless_fit = 1000;
constexpr int disabled_pack = 1'000'000;

std::optional<int> total_misfit(const Signature& signature, std::span<const Argument> arguments) {
  if (!signature.takes(arguments.size())) return std::nullopt;
  int total = 0;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const auto one = misfit(signature.parameter_for(index), arguments[index]);
    if (!one) return std::nullopt;
    total += *one;
  }
  return total;
}

/// Shorter names first. Every run sorts all builtins, and this seldom has to look at their letters.
std::strong_ordering compare(std::string_view left, std::string_view right) {
  return left.size() != right.size() ? left.size() <=> right.size() : left <=> right;
}

}  // namespace

const Signature& Builtin::signature() const {
  if (!signature_) signature_ = std::make_unique<Signature>(Signature::parse(declaration_->signature));
  return *signature_;
}

ValueType Builtin::number_type() const {
  return std::string_view(declaration_->signature) == "float" ? float_type : int_type;
}

std::string Builtin::how_to_enable() const {
  return concat("'", name_, "' is part of pack '", declaration_->pack, "', which the manifest lacks; add '",
                declaration_->pack, "' under 'packs'");
}

ir::Code Builtin::call(ir::Builder& builder, std::span<const ir::Code> arguments, std::vector<ValueType> types) const {
  const Import import{Import::Kind::function,
                      declaration_->pack,
                      declaration_->name,
                      declaration_->signature,
                      {signature().result, std::move(types)}};
  return builder.call(Opcode::call_builtin, builder.module().import(import), import.type.result, arguments);
}

ir::Code Builtin::read(ir::Builder& builder) const {
  const Import import{
      Import::Kind::getter, declaration_->pack, declaration_->name, declaration_->signature, {number_type(), {}}};
  return builder.call(Opcode::call_builtin, builder.module().import(import), number_type(), {});
}

ir::Code Builtin::write(ir::Builder& builder, ir::Code value) const {
  const Import import{Import::Kind::setter,
                      declaration_->pack,
                      declaration_->name,
                      declaration_->signature,
                      {void_type, {number_type()}}};
  return builder.call(Opcode::call_builtin, builder.module().import(import), void_type, {&value, 1});
}

std::optional<int> misfit(const Parameter& parameter, const Argument& argument) {
  const auto fit_if = [](bool fits, int cost) { return fits ? std::optional(cost) : std::nullopt; };
  if (argument.type.is_void()) return std::nullopt;
  switch (parameter.kind) {
    case Parameter::Kind::number:
      if (argument.type.is_array) return fit_if(argument.is_literal, senseless_fit);
      return parameter.accepts(argument.type) ? plain_fit : converted_fit;
    case Parameter::Kind::mode: return fit_if(argument.constant == parameter.mode, special_fit);
    case Parameter::Kind::reference:
      return fit_if(argument.is_variable && argument.type == parameter.number_type(), plain_fit);
    case Parameter::Kind::array:
      return fit_if(parameter.accepts(argument.type) && (parameter.is_const || !argument.is_literal), plain_fit);
    case Parameter::Kind::value: return fit_if(parameter.accepts(argument.type), plain_fit);
    default: return fit_if(argument.is_literal, special_fit);
  }
}

Builtins::Builtins(const mote_compilation& request) {
  builtins_.reserve(request.declaration_count);
  for (const mote_declaration& declaration : std::span(request.declarations, request.declaration_count))
    builtins_.emplace_back(declaration);
  std::ranges::sort(builtins_, [](const Builtin& left, const Builtin& right) {
    if (const auto order = compare(left.name(), right.name()); std::is_neq(order)) return std::is_lt(order);
    return left->is_enabled != right->is_enabled ? left->is_enabled : left.operator->() < right.operator->();
  });
}

std::span<const Builtin> Builtins::named(std::string_view name) const {
  const auto first = std::ranges::partition_point(
      builtins_, [&](const Builtin& item) { return std::is_lt(compare(item.name(), name)); });
  return {first, std::find_if(first, builtins_.end(), [&](const Builtin& item) { return item.name() != name; })};
}

const Builtin* Builtins::find(std::string_view name, mote_builtin_kind kind) const {
  for (const Builtin& builtin : named(name)) {
    if (builtin.is(kind)) return &builtin;
  }
  return nullptr;
}

const Builtin* Builtins::choose(std::string_view name, std::span<const Argument> arguments) const {
  const Builtin* best = nullptr;
  int least = INT_MAX;
  for (const Builtin& builtin : named(name)) {
    const auto total = builtin.is(MOTE_FUNCTION) ? total_misfit(builtin.signature(), arguments) : std::nullopt;
    if (!total) continue;
    if (const int cost = *total + (builtin->is_enabled ? 0 : disabled_pack); cost < least) {
      least = cost;
      best = &builtin;
    }
  }
  return best;
}

}  // namespace mote::compiler
