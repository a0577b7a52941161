#include "compiler/tinyc/texts.hpp"

#include <algorithm>
#include <array>

#include "compiler/tinyc/expressions.hpp"

namespace mote::tinyc {
namespace {

/// For the text of a parameter, which may also come from a pack.
constexpr std::uint64_t least_unknown_length = 1024;
constexpr std::uint64_t largest_buffer = 4 << 20;

void require_text(Context& context, const Value& value) {
  if (value.type->holds_text()) return;
  context.reject(value.position, "expected a string, but this is ", describe(value),
                 value.is(Type::Kind::number) ? "; sprintf makes text of it" : "");
}

/// An int array can hold text, but `=` and `+` on two of them are surely meant otherwise.
void require_texts(Context& context, const Value& left, const Value& right) {
  require_text(context, left);
  require_text(context, right);
  if (left.type->element == MOTE_INT && right.type->element == MOTE_INT && !context.specialised_for) {
    context.reject(right.position, "only char arrays can be assigned and joined; copy numbers with arrayCopy");
  }
}

/// Adds `text` to the buffer. `so_far` fills the buffer and gives its address; it is null for a new one.
Value extend(Context& context, OpenBuffer buffer, Code so_far, const Value& text) {
  ir::Builder& builder = context.builder;
  buffer.known_bytes = std::min(buffer.known_bytes + text.most_elements(), largest_buffer);
  buffer.unknown_parts += text.most_elements() == 0 ? 1 : 0;
  ir::Local& local = builder.function().locals[buffer.local];
  local.size = std::max<std::uint32_t>(local.size, buffer.known_bytes);
  if (buffer.unknown_parts > 0 && buffer.function != &context.unused) context.program.open_buffers.push_back(buffer);

  const Type& type = context.types.array(context.types.number(MOTE_CHAR), 0);
  const Code address = builder.address_of(buffer.local);
  const std::array arguments{in_memory(type, so_far != nullptr ? so_far : address), text};
  const Value call = call_builtin(context, so_far != nullptr ? "strcat" : "strcpy", arguments, text.position);
  Value result = in_memory(type, builder.sequence({builder.discard(call.code), address}));
  result.position = text.position;
  result.capacity = buffer.unknown_parts == 0 ? buffer.known_bytes : 0;
  result.buffer = buffer;
  return result;
}

}  // namespace

Code assign_text(Context& context, const Value& target, const Value& source, bool appends) {
  if (!target.type->holds_text()) {
    context.reject(target.position, "only a char array can be assigned as a whole; copy the elements of ",
                   describe(target));
  }
  require_texts(context, target, source);
  const std::array arguments{target, source};
  return context.builder.discard(call_builtin(context, appends ? "strcat" : "strcpy", arguments, target.position).code);
}

Value copy_of_text(Context& context, const Value& text) {
  return extend(context, {&context.builder.function(), context.temporaries.take_memory(1), 1, 0}, nullptr, text);
}

Value join_texts(Context& context, const Value& left, const Value& right) {
  require_texts(context, left, right);
  const Value start = left.buffer ? left : copy_of_text(context, left);
  return extend(context, *start.buffer, start.code, right);
}

void close_buffers(Program& program) {
  const std::uint64_t unknown_length = std::max(program.longest_text, least_unknown_length);
  for (const OpenBuffer& buffer : program.open_buffers) {
    ir::Local& local = buffer.function->locals[buffer.local];
    local.size = std::max<std::uint32_t>(
        local.size, std::min(buffer.known_bytes + buffer.unknown_parts * unknown_length, largest_buffer));
  }
}

}  // namespace mote::tinyc
