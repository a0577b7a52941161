#include "compiler/tinyc/values.hpp"

namespace mote::tinyc {
namespace {

using Form = Value::Form;
using Kind = Type::Kind;
using Storage = Variable::Storage;

Code load(Context& context, const Value& value) {
  context.move_to(value.position);
  switch (value.form) {
    case Form::computed: return value.code;
    case Form::local: return context.builder.get_local(value.local);
    case Form::builtin: return value.builtin->read(context.builder);
    default: return context.builder.get(value.for_reading(), value.type->element, value.lenient != nullptr);
  }
}

Code store_watched(Context& context, const Value& target, Code scalar) {
  ir::Builder& builder = context.builder;
  const mote_type element = target.type->element;
  const Code global = builder.global(target.owner.global);
  const ir::LocalId next = context.temporaries.take(scalar->type);
  return builder.sequence({
      builder.set_local(next, scalar),
      builder.put(builder.field(global, Global::shadow_offset, sizeof(std::int32_t)), element,
                  builder.get(global, element)),
      builder.put(global, element, builder.get_local(next)),
      builder.put(builder.field(global, Global::written_offset, sizeof(std::int32_t)), MOTE_INT, builder.integer(1)),
  });
}

}  // namespace

Value value_of(Context& context, const Variable& variable) {
  if (variable.type == nullptr) throw Rejected{};
  ir::Builder& builder = context.builder;
  Value value{.type = variable.type, .form = Form::memory, .is_assignable = true, .owner = variable.owner};
  switch (variable.storage) {
    case Storage::constant: return computed(*variable.type, builder.integer(static_cast<std::int32_t>(variable.index)));
    case Storage::local:
      value.form = Form::local;
      value.local = variable.index;
      break;
    case Storage::frame: value.code = builder.address_of(variable.index); break;
    case Storage::reference:
      value.code = builder.get_local(variable.index);
      if (value.is(Kind::array)) value.lenient = value.code;
      break;
    case Storage::global:
      value.code = builder.global(variable.index);
      if (variable.owner.is_watched) value.code = builder.field(value.code, 0, variable.type->size);
  }
  value.is_in_frame = variable.storage == Storage::local || variable.storage == Storage::frame;
  return value;
}

Value literal_value(Context& context, std::string_view text) {
  const Type& type = context.types.array(context.types.number(MOTE_CHAR), static_cast<std::uint32_t>(text.size() + 1));
  Value value = in_memory(type, context.builder.bytes(std::string(text) + '\0'));
  value.literal = text;
  context.program.demands.add_literal(text);
  return value;
}

Value part_of(Context& context, const Value& whole, const Type& type, std::uint64_t offset) {
  const auto narrow = [&](Code reference) {
    return reference != nullptr ? context.builder.field(reference, offset, type.size) : nullptr;
  };
  return {&type,          Form::memory,        narrow(whole.code), narrow(whole.lenient),
          whole.position, whole.is_assignable, whole.is_in_frame,  0,
          nullptr,        whole.owner};
}

Value scratch_value(Context& context, const Type& type) {
  return in_memory(type, context.builder.field(context.builder.address_of(context.temporaries.take_memory(type.size)),
                                               0, type.size));
}

std::string describe(const Value& value) {
  if (value.literal) return "a string literal";
  switch (value.type->kind) {
    case Kind::nothing: return "a call that returns nothing";
    case Kind::number: return concat("a number (", value.type->name, ')');
    case Kind::array: return concat("an array (", value.type->name, ')');
    case Kind::structure: return concat("a struct (", value.type->name, ')');
    default: return concat("a function (", value.type->name, ')');
  }
}

Code read_number(Context& context, const Value& value) {
  if (value.is(Kind::number)) return load(context, value);
  const char* advice = "";
  if (value.is(Kind::function)) advice = "; to call it, write () after it";
  if (value.literal && value.literal->size() == 1) advice = "; a character stands in single quotes";
  context.reject(value.position, "expected a number, but this is ", describe(value), advice);
}

Code read_integer(Context& context, const Value& value, std::string_view what) {
  if (value.type->is_float())
    context.reject(value.position, what, " must be an int, but this is a float; convert it with (int)");
  return read_number(context, value);
}

Code read_scalar(Context& context, const Value& value) {
  return value.is(Kind::function) ? load(context, value) : read_number(context, value);
}

Code read_as(Context& context, const Value& value, const Type& type) {
  if (type.is(Kind::number)) {
    const Code number = context.builder.convert(read_number(context, value), type.value_type());
    return value.type->element == type.element ? number : context.builder.narrow(number, type.element);
  }
  const bool is_null = value.form == Form::computed && value.type->element == MOTE_INT && value.is(Kind::number) &&
                       value.code->constant() == 0;
  if (value.type != &type && !is_null)
    context.reject(value.position, "expected a function (", type.name, "), but this is ", describe(value));
  return load(context, value);
}

Code store(Context& context, const Value& target, Code scalar) {
  context.move_to(target.position);
  if (target.form == Form::local) return context.builder.set_local(target.local, scalar);
  if (target.form == Form::builtin) return target.builtin->write(context.builder, scalar);
  return after_write(context, target,
                     target.owner.is_watched ? store_watched(context, target, scalar)
                                             : context.builder.put(target.code, target.type->element, scalar));
}

Code after_write(Context& context, const Value& target, Code write) {
  if (!target.owner.is_shared) return write;
  ir::Builder& builder = context.builder;
  const Code announce = builder.perform(Opcode::announce, {}, target.owner.global);
  if (write->type.is_void()) return builder.sequence({write, announce});
  const ir::LocalId result = context.temporaries.take(write->type);
  return builder.sequence({builder.set_local(result, write), announce, builder.get_local(result)});
}

Code copy_struct(Context& context, const Value& target, const Value& source) {
  if (source.type != target.type)
    context.reject(source.position, "expected ", describe(target), ", but this is ", describe(source));
  return context.builder.perform(Opcode::copy, {target.code, source.for_reading()});
}

Code address_of(Context& context, const Value& value) {
  return value.form == Form::local ? context.builder.address_of(value.local) : value.code;
}

}  // namespace mote::tinyc
