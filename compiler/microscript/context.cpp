#include "compiler/microscript/context.hpp"

namespace mote::microscript {
namespace {

constexpr std::uint32_t part_size = 4;

bool is_plain_read(Code code) {
  return code->constant() || code->is(Opcode::local_get) ||
         (code->is(Opcode::get) && code->operands[0]->is(Opcode::global));
}

}  // namespace

std::vector<ValueType> part_types(Type type) {
  if (type == Type::either) return {int_type, int_type, float_type};
  return {type == Type::real ? float_type : int_type};
}

std::uint32_t Program::add_global(const std::string& name, mote_type type, std::uint32_t length, std::uint32_t flags) {
  const auto size = static_cast<std::uint32_t>(mote_type_size(type));
  Member member{name, type};
  if (length > 0) member.dimensions.push_back({length, size});
  job.module.image.globals.push_back({name, flags, size * std::max(length, 1U), {member}});
  return static_cast<std::uint32_t>(job.module.image.globals.size() - 1);
}

std::uint32_t Program::shared_global(const std::string& name, mote_type type, std::uint32_t length,
                                     std::uint32_t flags) {
  const auto [entry, is_new] = shared_globals.try_emplace(name);
  if (is_new) entry->second = add_global(name, type, length, flags);
  return entry->second;
}

std::uint32_t Program::add_function(const std::string& name, bool is_exported, const FunctionType& type,
                                    Position position) {
  ir::Function& function = job.module.functions.emplace_back(ir::Function{name, is_exported, type, position.source()});
  for (const ValueType parameter : type.parameters) function.locals.push_back({parameter});
  return static_cast<std::uint32_t>(job.module.functions.size() - 1);
}

bool Program::has_builtin(std::string_view name) const {
  const auto named = job.builtins.named(name);
  return !named.empty() && named.front()->is_enabled;
}

Context::Context(Program& whole, std::uint32_t function)
    : program(whole), builder(whole.job.module, whole.job.module.functions[function]) {
  builder.set_source(builder.function().source);
}

Code Context::after(Steps steps, Code last) {
  std::erase_if(steps, [](Code step) { return step->is_nothing(); });
  steps.push_back(last);
  return builder.sequence(steps);
}

Place Context::place_of(const Variable& variable) {
  if (const auto known = program.places.find(&variable); known != program.places.end()) return known->second;
  Place place{variable.type, variable.owner != nullptr};
  const std::vector<ValueType> types = part_types(variable.type);
  // The last part bears the name, so that tools which list variables show the number.
  constexpr std::array suffixes{"(is float)", "(integer)"};
  for (std::size_t index = 0; index < types.size(); ++index) {
    const std::string name = variable.name + (index + 1 < types.size() ? suffixes.at(index) : "");
    place.parts.at(index) = place.is_local ? builder.add_local(types[index])
                                           : program.add_global(name, types[index].element, variable.length);
  }
  return program.places[&variable] = place;
}

Place Context::temporary(Type type) {
  Place place{type, true};
  std::size_t index = 0;
  for (const ValueType part : part_types(type)) {
    const std::size_t pool = part == float_type ? 1 : 0;
    if (taken_.at(pool) == pools_.at(pool).size()) pools_.at(pool).push_back(builder.add_local(part));
    place.parts.at(index++) = pools_.at(pool)[taken_.at(pool)++];
  }
  return place;
}

Code Context::read_part(const Place& place, std::size_t index) {
  const std::uint32_t part = place.parts.at(index);
  if (place.is_local) return builder.get_local(part);
  return builder.get(builder.global(part), part_types(place.type)[index].element);
}

Code Context::write_part(const Place& place, std::size_t index, Code value) {
  const std::uint32_t part = place.parts.at(index);
  return place.is_local ? builder.set_local(part, value)
                        : builder.put(builder.global(part), value->type.element, value);
}

Value Context::read(const Place& place) {
  if (place.type != Type::either) return plain(read_part(place, 0));
  return {Type::either, builder.nothing(), read_part(place, 0), read_part(place, 1), read_part(place, 2)};
}

Code Context::write(const Place& place, const Value& value) {
  if (place.type != Type::either)
    return write_part(place, 0, place.type == Type::real ? as_real(value) : as_integer(value));
  if (value.type == Type::real)
    return builder.sequence({write_part(place, 2, value.code), write_part(place, 0, builder.integer(1))});
  const Value parts = tagged(value);
  return after({parts.code, write_part(place, 0, parts.is_real), write_part(place, 1, parts.whole)},
               write_part(place, 2, parts.real));
}

Value Context::settle(const Value& value, Steps& steps, Code until) {
  const bool is_safe = until == nullptr || !until->has_effects;
  if (value.code->constant() || (is_safe && is_plain_read(value.code))) return value;
  if (is_safe && value.is_tagged()) {
    steps.push_back(value.code);
    return {Type::either, builder.nothing(), value.is_real, value.whole, value.real};
  }
  const Place place = temporary(value.type);
  steps.push_back(write(place, value));
  return read(place);
}

Value Context::tagged(const Value& value) {
  if (value.is_tagged()) return value;
  Steps steps;
  const Code number = settle(value, steps).code;
  const bool is_real = value.type == Type::real;
  return {Type::either, builder.sequence(steps), builder.integer(is_real ? 1 : 0),
          is_real ? builder.integer(0) : number, builder.convert(number, float_type)};
}

Code Context::as_real(const Value& value) {
  return value.is_tagged() ? after({value.code}, value.real) : builder.convert(value.code, float_type);
}

Code Context::as_integer(const Value& value) {
  if (value.type == Type::integer) return value.code;
  if (value.type == Type::real) return call("microscript.round", {value.code});
  return after({value.code}, builder.choice(value.is_real, call("microscript.round", {value.real}), value.whole));
}

Code Context::as_truth(const Value& value) { return builder.truth(value.is_tagged() ? as_real(value) : value.code); }

Code Context::call(const std::string& name, const Steps& arguments) {
  const compiler::Builtin* builtin = program.job.builtins.find(name, MOTE_FUNCTION);
  if (builtin == nullptr) program.job.diagnostics.abandon({}, concat("no pack of this build has '", name, "'"));
  std::vector<ValueType> types;
  for (const Code argument : arguments)
    types.push_back(argument->type.is_array ? ValueType{argument == cell_ ? MOTE_INT : MOTE_CHAR, true}
                                            : argument->type);
  return builtin->call(builder, arguments, types);
}

Code Context::cell() {
  if (cell_ == nullptr) cell_ = builder.global(program.shared_global("(cell)", MOTE_INT, 3));
  return cell_;
}

Value Context::read_cell(Code filling, Type type) {
  const auto part = [&](std::uint32_t index, mote_type element) {
    return builder.get(builder.field(cell(), index * part_size, part_size), element);
  };
  if (type == Type::integer) return plain(after({filling}, part(1, MOTE_INT)));
  return {Type::either, filling, part(0, MOTE_INT), part(1, MOTE_INT), part(2, MOTE_FLOAT)};
}

Code Context::buffer() { return builder.global(program.shared_global("(text)", MOTE_CHAR, Program::buffer_size)); }

}  // namespace mote::microscript
