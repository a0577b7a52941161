// Calls. A name is Bitlash's own, or in the store, or a script file's, or last a pack's.
#include "compiler/bitlash/translator.hpp"

namespace mote::bitlash {
namespace {

using compiler::Builtin;
using Kind = Parameter::Kind;

constexpr ValueType text_type{MOTE_CHAR, true};
/// A name that is defined more often than this is looked up for its earlier definitions.
constexpr int most_direct_calls = 3;

bool is_buffer(const Parameter& parameter) {
  return parameter.is_writable() && parameter.element == Parameter::Class::text;
}

bool gives_text(const Signature& signature, std::size_t count) {
  return signature.least_arguments() == count + 1 && is_buffer(signature.parameters[count]);
}

/// Less is better. A number can be a string that was passed on.
std::optional<int> misfit(const Parameter& parameter, const Node& argument) {
  const bool is_string = argument.is(Node::Kind::string);
  const auto fit_if = [](bool fits, int cost) { return fits ? std::optional(cost) : std::nullopt; };
  if (parameter.kind == Kind::value) return 0;
  if (parameter.kind == Kind::number) return fit_if(!is_string, parameter.accepts(int_type) ? 0 : 1);
  if (parameter.kind == Kind::mode)
    return fit_if(argument.is(Node::Kind::number) && argument.number == parameter.mode, 0);
  if (parameter.is_literal()) return fit_if(is_string && parameter.kind != Kind::function, 0);
  return fit_if(parameter.kind == Kind::array && parameter.is_const && parameter.accepts(text_type), is_string ? 0 : 2);
}

const Builtin* choose(std::span<const Builtin> overloads, std::span<const Node> arguments) {
  const Builtin* best = nullptr;
  int least = INT32_MAX;
  for (const Builtin& builtin : overloads) {
    if (!builtin->is_enabled) continue;
    if (builtin.is(MOTE_VARIABLE) || builtin.is(MOTE_CONSTANT)) return arguments.empty() ? &builtin : nullptr;
    bool fits = builtin.is(MOTE_FUNCTION) &&
                (builtin.signature().takes(arguments.size()) || gives_text(builtin.signature(), arguments.size()));
    int total = 0;
    for (std::size_t index = 0; fits && index < arguments.size(); ++index) {
      const auto cost = misfit(builtin.signature().parameter_for(index), arguments[index]);
      fits = cost.has_value();
      total += cost.value_or(0);
    }
    if (fits && total < least) std::tie(best, least) = std::pair(&builtin, total);
  }
  return best;
}

}  // namespace

Code Translator::builtin(std::string_view name, const std::vector<Code>& arguments) {
  const Builtin* found = program_.job.builtins.find(name, MOTE_FUNCTION);
  if (found == nullptr || !(*found)->is_enabled) {
    const std::string pack = found != nullptr ? (*found)->pack : name.starts_with("bitlash.") ? "bitlash" : "gpio";
    const std::string message =
        concat("this needs the pack '", pack, "', which the manifest lacks; add '", pack, "' under 'packs'");
    program_.job.diagnostics.abandon(program_.job.diagnostics.start_of(builder_.source()), message);
  }
  std::vector<ValueType> types;
  types.reserve(arguments.size());
  for (const Code argument : arguments) types.push_back(argument->type.is_array ? text_type : int_type);
  return found->call(builder_, arguments, types);
}

Code Translator::write_record(const Node& node, std::span<const Code> arguments) {
  std::uint32_t literals = 0;
  std::vector<Code> steps;
  const Code top = builder_.get_local(top_);
  const auto write = [&](std::size_t offset, Code number) {
    steps.push_back(builder_.put(record_at(top, builder_.integer(static_cast<int>(offset))), MOTE_INT, number));
  };
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    write(record_head + index, arguments[index]);
    if (node.operands[index].is(Node::Kind::string)) literals |= 1U << index;
  }
  write(0, builder_.integer(static_cast<int>(arguments.size())));
  if (!arguments.empty()) write(1, builder_.integer(static_cast<int>(literals)));
  return after(steps, store(record_global, top));
}

Code Translator::call_stored(const Node& node, std::span<const Code> arguments) {
  has_calls_ = true;
  const Code record = write_record(node, arguments);
  const auto call_compiled = [&](const Definition& definition) {
    if (!definition.direct)
      return builder_.sequence({record, builder_.call(Opcode::call, definition.function, int_type, {})});
    std::vector<Code> passed{builder_.get_local(top_), builder_.integer(static_cast<int>(arguments.size()))};
    passed.insert(passed.end(), arguments.begin(), arguments.end());
    passed.resize(program_.job.module.functions[*definition.direct].type.parameters.size(), builder_.integer(0));
    return builder_.call(Opcode::call, *definition.direct, int_type, passed);
  };
  Code result = builder_.sequence({record, builtin("bitlash.call", {text(node.text)})});
  if (const Code of_pack = call_of_pack(node, arguments))
    result = builder_.choice(builtin("bitlash.is_defined", {text(node.text)}), result, of_pack);
  auto [first, last] = program_.definitions.equal_range(node.text);
  for (int count = 0; first != last && count < most_direct_calls; ++count) {
    const Definition& definition = (--last)->second;
    const Code flag =
        builder_.field(builder_.global(bound_global), definition.index * sizeof(std::int32_t), sizeof(std::int32_t));
    result = builder_.choice(builder_.get(flag, MOTE_INT), call_compiled(definition), result);
  }
  return result;
}

Code Translator::call_of_pack(const Node& node, std::span<const Code> arguments) {
  const auto spelling = program_.spellings.find(upper_case(node.text));
  const Builtin* chosen = spelling != program_.spellings.end()
                              ? choose(program_.job.builtins.named(spelling->second), node.operands)
                              : nullptr;
  if (chosen == nullptr) return nullptr;
  if (chosen->is(MOTE_CONSTANT))
    return builder_.convert(builder_.constant(chosen->number_type(), (*chosen)->value.i), int_type);
  if (chosen->is(MOTE_VARIABLE)) return builder_.convert(chosen->read(builder_), int_type);

  std::vector<Code> passed;
  std::vector<ValueType> types;
  const auto new_buffer = [&] { return builder_.address_of(builder_.add_memory(longest_text + 1)); };
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const Parameter& parameter = chosen->signature().parameter_for(index);
    if (node.operands[index].is(Node::Kind::string)) {
      passed.push_back(text(node.operands[index].text));
    } else if (parameter.kind == Kind::array) {
      const Code buffer = new_buffer();
      passed.push_back(builder_.sequence({builtin("bitlash.copy_string", {arguments[index], buffer}), buffer}));
    } else {
      passed.push_back(
          builder_.convert(arguments[index], parameter.kind == Kind::number ? parameter.number_type() : int_type));
    }
    types.push_back(passed.back()->type.is_array ? text_type : passed.back()->type);
  }
  if (gives_text(chosen->signature(), arguments.size())) {
    const Code buffer = passed.emplace_back(new_buffer());
    types.push_back(text_type);
    return builder_.sequence({builder_.put(buffer, MOTE_CHAR, builder_.integer(0)),
                              builder_.discard(chosen->call(builder_, passed, types)),
                              builtin("bitlash.string", {buffer})});
  }
  const Code result = chosen->call(builder_, passed, types);
  return result->type.is_void() ? builder_.sequence({result, builder_.integer(0)}) : builder_.convert(result, int_type);
}

Code Translator::call(const Node& node) {
  std::vector<Code> steps;
  std::vector<Code> arguments;
  arguments.reserve(node.operands.size());
  for (const Node& operand : node.operands) arguments.push_back(keep(value(operand), steps));
  builder_.set_source(node.position.source());
  if (const OwnFunction* own = find_own(node.text)) {
    const Code result = arguments.size() >= own->arguments
                            ? call_own(node.text, arguments)
                            : fail(concat("'", node.text, "' takes ", counted(own->arguments, "argument")));
    if (!result->type.is_void()) return after(steps, result);
    steps.push_back(result);
    return after(steps, node.number != 0 ? arguments.back() : builder_.integer(0));
  }
  return after(steps, call_stored(node, arguments));
}

}  // namespace mote::bitlash
