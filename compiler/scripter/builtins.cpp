// Calls of the packs' builtins. Scripter converts freely, so nearly any value will do for any parameter.
#include <bit>
#include <climits>

#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

using compiler::Builtin;
using Kind = Parameter::Kind;
using Class = Parameter::Class;

constexpr int exact = 0;
constexpr int rounded = 1;
constexpr int filtered = 10;
constexpr int parsed = 100;
constexpr int disabled = 100'000;

bool is_buffer(const Parameter& parameter) { return parameter.is_writable() && parameter.element == Class::text; }

std::optional<int> misfit(const Parameter& parameter, const Value& value) {
  const auto fit_if = [](bool fits, int cost) { return fits ? std::optional(cost) : std::nullopt; };
  const bool is_text = value.type == Type::text;
  switch (parameter.kind) {
    case Kind::value: return exact;
    case Kind::number:
      if (is_text || value.type == Type::array) return is_text ? parsed : filtered;
      return parameter.accepts(value.code->type) ? exact : rounded;
    case Kind::mode:
      return fit_if(value.code->constant() == (value.type == Type::number
                                                   ? std::bit_cast<std::int32_t>(static_cast<float>(parameter.mode))
                                                   : parameter.mode),
                    exact);
    case Kind::reference:
      return fit_if(value.variable != nullptr && value.code->type == parameter.number_type(), exact);
    case Kind::array:
      if (is_buffer(parameter)) return fit_if(is_text && !value.is_literal, exact);
      if (parameter.element == Class::text) return is_text ? exact : parsed;
      if (value.type == Type::array) return parameter.element >= Class::real ? exact : rounded;
      return fit_if(is_text && parameter.element == Class::bytes && (parameter.is_const || !value.is_literal), exact);
    default: return fit_if(value.is_literal, exact);
  }
}

bool gives_text(const Signature& signature, std::size_t count) {
  return signature.least_arguments() == count + 1 && is_buffer(signature.parameters[count]);
}

const Builtin* choose(const compiler::Builtins& builtins, const std::string& name, std::span<const Value> arguments) {
  const Builtin* best = nullptr;
  int least = INT_MAX;
  for (const Builtin& builtin : builtins.named(name)) {
    if (!builtin.is(MOTE_FUNCTION)) continue;
    const Signature& signature = builtin.signature();
    bool fits = signature.takes(arguments.size()) || gives_text(signature, arguments.size());
    int total = builtin->is_enabled ? 0 : disabled;
    for (std::size_t index = 0; fits && index < arguments.size(); ++index) {
      const auto cost = misfit(signature.parameter_for(index), arguments[index]);
      fits = cost.has_value();
      total += cost.value_or(0);
    }
    if (fits && total < least) std::tie(best, least) = std::pair(&builtin, total);
  }
  return best;
}

/// The arguments of one call.
struct Passing {
  void add(Context& context, const Parameter& parameter, Value value) {
    if (parameter.kind == Kind::reference) {
      return add(context.builder.field(context.builder.global(value.variable->global), 0, sizeof(float)),
                 {parameter.number_type().element, true});
    }
    if (value.type == Type::array && parameter.kind == Kind::array && parameter.element != Class::text)
      return parameter.element >= Class::real ? add(value.code, {MOTE_FLOAT, true})
                                              : add_as_integers(context, parameter, value);
    if (parameter.kind == Kind::number || parameter.kind == Kind::mode) {
      value = convert(context, value, parameter.number_type() == float_type ? Type::number : Type::integer);
    } else if (parameter.kind != Kind::value || value.type == Type::array) {
      value = convert(context, value, parameter.kind == Kind::value ? Type::number : Type::text);
    }
    add(value.code, value.type == Type::text ? ValueType{MOTE_CHAR, true} : value.code->type);
  }

  void add(Code code, ValueType type) {
    codes.push_back(code);
    types.push_back(type);
  }

  void add_as_integers(Context& context, const Parameter& parameter, const Value& array) {
    const Code copy = context.take_memory(array.variable->length * sizeof(std::int32_t));
    const auto transfer = [&](const char* name) {
      return context.program.job.builtins.find(name, MOTE_FUNCTION)
          ->call(context.builder, std::array{copy, array.code}, {{MOTE_INT, true}, {MOTE_FLOAT, true}});
    };
    add(context.builder.sequence({transfer("scripter.to_integers"), copy}), {MOTE_INT, true});
    if (parameter.is_writable()) afterwards.push_back(transfer("scripter.from_integers"));
  }

  std::vector<Code> codes;
  std::vector<ValueType> types;
  std::vector<Code> afterwards;
};

}  // namespace

bool is_enabled(Context& context, const Builtin& builtin) {
  if (builtin->is_enabled) return true;
  const Position place = context.program.job.diagnostics.start_of(context.builder.source());
  context.program.job.diagnostics.warning(
      place,
      concat("this needs the pack '", builtin->pack, "', which the manifest lacks, and so reads 0 and does nothing"));
  return false;
}

std::optional<Value> call_builtin(Context& context, const std::string& name, std::span<const Value> arguments,
                                  std::uint32_t longest) {
  const Builtin* builtin = choose(context.program.job.builtins, name, arguments);
  if (builtin == nullptr) return std::nullopt;
  const Signature& signature = builtin->signature();
  const bool has_text = gives_text(signature, arguments.size());
  if (!is_enabled(context, *builtin)) return has_text ? context.literal("") : context.number(0);

  Passing passing;
  for (std::size_t index = 0; index < arguments.size(); ++index)
    passing.add(context, signature.parameter_for(index), arguments[index]);
  ir::Builder& builder = context.builder;
  if (has_text) {
    const Code buffer = context.take_memory(longest + 1);
    passing.add(buffer, {MOTE_CHAR, true});
    // Not every builtin writes it when it fails.
    return Value{Type::text,
                 builder.sequence({builder.put(buffer, MOTE_CHAR, builder.integer(0)),
                                   builder.discard(builtin->call(builder, passing.codes, passing.types)), buffer}),
                 longest};
  }
  Code code = builtin->call(builder, passing.codes, passing.types);
  if (!passing.afterwards.empty()) {
    std::vector<Code> steps;
    if (code->type.is_void()) steps.push_back(std::exchange(code, builder.nothing()));
    if (!code->type.is_void()) code = context.keep(code, steps);
    steps.insert(steps.end(), passing.afterwards.begin(), passing.afterwards.end());
    code = context.after(steps, code);
  }
  return Value{code->type == int_type ? Type::integer : Type::number, code};
}

Value call(Context& context, const std::string& name, std::initializer_list<Value> arguments, std::uint32_t longest) {
  if (const auto value = call_builtin(context, name, arguments, longest)) return *value;
  context.program.job.diagnostics.warning(
      context.program.job.diagnostics.start_of(context.builder.source()),
      concat("no pack of this build has '", name, "', so this reads 0 and does nothing"));
  return longest > 0 ? context.literal("") : context.number(0);
}

Code perform(Context& context, const std::string& name, std::initializer_list<Value> arguments) {
  return context.builder.discard(call(context, name, arguments).code);
}

}  // namespace mote::scripter
