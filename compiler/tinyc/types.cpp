#include "compiler/tinyc/types.hpp"

#include <algorithm>

#include "kernel/base/text.hpp"

namespace mote::tinyc {
namespace {

using Kind = Type::Kind;

/// A type's name holds those of its parts, which may hold others.
constexpr std::size_t longest_name = 200;

Type scalar(Kind kind, mote_type element, std::string name) {
  const std::size_t size = mote_type_size(element);
  if (name.size() > longest_name) name.replace(longest_name, name.size(), "...");
  return {.kind = kind,
          .element = element,
          .name = std::move(name),
          .size = size,
          .alignment = static_cast<std::uint32_t>(size),
          .bytes = size,
          .cells = 1,
          .leaves = 1};
}

std::uint64_t aligned(std::uint64_t offset, std::uint32_t alignment) {
  return (offset + alignment - 1) / alignment * alignment;
}

}  // namespace

ValueType Type::value_type() const {
  if (is_scalar()) return is_float() ? float_type : int_type;
  if (is(Kind::array)) return {element, true};
  return is(Kind::nothing) ? void_type : reference_type;
}

Types::Types() {
  types_.push_back({.name = "void"});
  for (const mote_type element : {MOTE_INT, MOTE_FLOAT, MOTE_CHAR, MOTE_BYTE, MOTE_INT16, MOTE_UINT16}) {
    types_.push_back(scalar(Kind::number, element, std::string(type_name(element))));
  }
  Type& boolean = types_.emplace_back(scalar(Kind::number, MOTE_INT, "bool"));
  boolean.bytes = 1;
  boolean_ = &boolean;
}

const Type& Types::standing_alone(const Type& type) const {
  return type.is(Kind::number) && type.element > MOTE_CHAR ? integer() : type;
}

const Type& Types::array(const Type& item, std::uint32_t count) {
  const Type*& known = arrays_[{&item, count}];
  if (known != nullptr) return *known;
  Type& type = types_.emplace_back(Type{.kind = Kind::array,
                                        .element = item.element,
                                        .name = item.name,
                                        .item = &item,
                                        .count = count,
                                        .size = item.size * count,
                                        .alignment = item.alignment,
                                        .bytes = item.bytes * count,
                                        .cells = item.cells * count,
                                        .depth = item.depth,
                                        .leaves = item.leaves});
  type.name.insert(item.innermost().name.size(), count > 0 ? concat('[', count, ']') : "[]");
  known = &type;
  return type;
}

const Type& Types::with_element(const Type& type, mote_type element) {
  if (type.is(Kind::array)) return array(with_element(*type.item, element), type.count);
  return type.is(Kind::number) ? number(element) : type;
}

const Type& Types::without_bool(const Type& type) { return with_element(type, type.element); }

const Type& Types::function(const Type& result, std::vector<Type::Parameter> parameters) {
  std::vector<std::string> names;
  for (Type::Parameter& parameter : parameters) {
    parameter.type = &without_bool(*parameter.type);
    names.push_back(parameter.type->name + (parameter.is_reference ? "&" : ""));
  }
  const Type*& known = functions_[{&without_bool(result), parameters}];
  if (known != nullptr) return *known;
  Type& type =
      types_.emplace_back(scalar(Kind::function, MOTE_INT, concat(result.name, " (*)(", join(names, ", "), ')')));
  type.item = &without_bool(result);
  type.parameters = std::move(parameters);
  known = &type;
  return type;
}

const Type& Types::add_struct(std::string_view name, std::vector<Type::Field> fields) {
  Type& type = types_.emplace_back(Type{.kind = Kind::structure, .name = std::string(name.empty() ? "struct" : name)});
  for (Type::Field& field : fields) {
    type.field_numbers.emplace(field.name, &field - fields.data());
    type.size = aligned(type.size, field.type->alignment);
    field.offset = static_cast<std::uint32_t>(type.size);
    type.size += field.type->size;
    type.alignment = std::max(type.alignment, field.type->alignment);
    type.bytes += field.type->bytes;
    type.cells += field.type->cells;
    type.depth = std::max(type.depth, field.type->depth + 1);
    type.leaves += field.type->leaves;
  }
  type.size = aligned(type.size, type.alignment);
  type.fields = std::move(fields);
  return type;
}

}  // namespace mote::tinyc
