#include "compiler/tinyc/initialisers.hpp"

#include "compiler/tinyc/expressions.hpp"
#include "compiler/tinyc/texts.hpp"

namespace mote::tinyc {
namespace {

using Kind = Type::Kind;

struct Entry {
  std::uint64_t offset;
  const Type* type;
  Value value;
};

bool is_text_row(const Type& type) { return type.holds_text() && !type.item->is(Kind::array); }

/// Finds the place of each value in a list. As in C, the braces around an inner array or struct may be left out.
class ListReader {
 public:
  explicit ListReader(Context& context) : context_(context) {}

  /// Returns the number of items or fields that the list gave.
  std::uint64_t read_list(const Type& type, std::uint64_t offset, const Expression& list) {
    Cursor cursor{list.operands};
    std::uint64_t count = 0;
    if (is_text_row(type) && !cursor.is_done() && !cursor.is_at_list() && value_at(cursor).literal) {
      count = value_at(cursor).type->count;
      read_one(type, offset, cursor);
    } else {
      count = read_parts(type, offset, cursor);
    }
    if (!cursor.is_done()) context_.reject(cursor.rest.front()->position, "too many values for '", type.name, "'");
    return count;
  }

  std::vector<Entry> entries;

 private:
  struct Cursor {
    std::span<const Expression* const> rest;
    std::optional<Value> value{};  // of the first

    [[nodiscard]] bool is_done() const { return rest.empty(); }
    [[nodiscard]] bool is_at_list() const { return rest.front()->is(Expression::Kind::list); }
    void advance() { *this = {rest.subspan(1)}; }
  };

  const Value& value_at(Cursor& cursor) {
    if (!cursor.value) cursor.value = evaluate(context_, *cursor.rest.front());
    return *cursor.value;
  }

  std::uint64_t read_parts(const Type& type, std::uint64_t offset, Cursor& cursor) {
    std::uint64_t index = 0;
    if (type.is(Kind::array)) {
      for (; !cursor.is_done() && (type.count == 0 || index < type.count); ++index)
        read_one(*type.item, offset + index * type.item->size, cursor);
    } else if (type.is(Kind::structure)) {
      for (; !cursor.is_done() && index < type.fields.size(); ++index)
        read_one(*type.fields[index].type, offset + type.fields[index].offset, cursor);
    } else if (!cursor.is_done()) {
      read_one(type, offset, cursor);
    }
    return index;
  }

  void read_one(const Type& type, std::uint64_t offset, Cursor& cursor) {
    if (cursor.is_at_list()) {
      read_list(type, offset, *cursor.rest.front());
      return cursor.advance();
    }
    const Value& value = value_at(cursor);
    const bool is_whole = is_text_row(type) ? value.is(Kind::array) : type.is(Kind::structure) && value.type == &type;
    if (!type.is_scalar() && !is_whole) {
      read_parts(type, offset, cursor);
      return;
    }
    entries.push_back({offset, &type, value});
    cursor.advance();
  }

  Context& context_;
};

/// The constant part of a variable's first value. Numbers are little-endian, as they are in memory.
class Bytes {
 public:
  explicit Bytes(Context& context) : context_(context) {}

  /// False if the entry is no constant.
  bool add(const Entry& entry) {
    if (entry.type->is_scalar()) {
      const auto bits = read_as(context_, entry.value, *entry.type)->constant();
      if (bits) put(entry.offset, entry.type->size, static_cast<std::uint32_t>(*bits));
      return bits.has_value();
    }
    if (!entry.value.literal || !is_text_row(*entry.type)) return false;
    std::string_view text = *entry.value.literal;
    if (text.size() > entry.type->count) {
      text = text.substr(0, entry.type->count - 1);
      context_.warn(entry.value.position,
                    concat("the text is cut to ", counted(text.size(), "character"), " to fit its array"));
    }
    const std::uint64_t size = entry.type->item->size;
    for (std::size_t index = 0; index < text.size(); ++index)
      put(entry.offset + index * size, size, static_cast<unsigned char>(text[index]));
    return true;
  }

  /// Zeroes all that was not given.
  Code fill(Code target) {
    ir::Builder& builder = context_.builder;
    return bytes_.empty() ? builder.perform(Opcode::clear, {target})
                          : builder.perform(Opcode::copy, {target, builder.bytes(bytes_)});
  }

 private:
  void put(std::uint64_t offset, std::uint64_t size, std::uint32_t bits) {
    if (bits == 0) return;
    bytes_.resize(offset + size);
    for (std::uint64_t index = 0; index < size; ++index) bytes_[offset + index] = static_cast<char>(bits >> 8 * index);
  }

  Context& context_;
  std::string bytes_;
};

Code assign(Context& context, const Value& target, const Value& source) {
  if (target.type->is_scalar()) return store(context, target, read_as(context, source, *target.type));
  if (target.is(Kind::structure)) return copy_struct(context, target, source);
  if (!is_text_row(*target.type) || !source.is(Kind::array))
    context.reject(source.position, "the values of this array stand in braces");
  return assign_text(context, target, source, false);
}

Initialisation initialise_parts(Context& context, const Value& target, std::span<const Entry> entries) {
  Bytes bytes(context);
  std::vector<const Entry*> variable_entries;
  for (const Entry& entry : entries) {
    if (!bytes.add(entry)) variable_entries.push_back(&entry);
  }
  if (variable_entries.empty()) return {bytes.fill(target.code), true};
  std::vector<Code> steps{bytes.fill(target.code)};
  for (const Entry* entry : variable_entries)
    steps.push_back(assign(context, part_of(context, target, *entry->type, entry->offset), entry->value));
  return {context.builder.sequence(steps), false};
}

Initialisation initialise_scalar(Context& context, const Value& target, const Owner& owner, const Value& source) {
  ir::Builder& builder = context.builder;
  const Code scalar = read_as(context, source, *target.type);
  Code code = store(context, target, scalar);
  if (owner.is_watched) {
    const Code shadow = builder.field(builder.global(owner.global), Global::shadow_offset, sizeof(std::int32_t));
    code = builder.sequence({code, builder.perform(Opcode::copy, {shadow, target.code})});
  }
  return {code, scalar->constant().has_value()};
}

}  // namespace

Initialisation initialise(Context& context, const Variable& variable, const Expression& initialiser, bool is_repeated) {
  context.move_to(initialiser.position);
  Value target = value_of(context, variable);
  target.position = initialiser.position;
  target.owner = {};
  const Type& type = *target.type;

  ListReader reader(context);
  const bool is_list = initialiser.is(Expression::Kind::list);
  if (is_list) {
    reader.read_list(type, 0, initialiser);
  } else {
    reader.entries.push_back({0, &type, evaluate(context, initialiser)});
  }
  if (type.is_scalar()) {
    const Value zero = computed(context.types.integer(), context.builder.integer(0));
    return initialise_scalar(context, target, variable.owner, reader.entries.empty() ? zero : reader.entries[0].value);
  }
  if (!is_list && !reader.entries[0].value.literal) return {assign(context, target, reader.entries[0].value), false};
  if (!is_repeated) return initialise_parts(context, target, reader.entries);

  Value fresh = scratch_value(context, type);
  fresh.position = target.position;
  const Code fill = initialise_parts(context, fresh, reader.entries).code;
  return {context.builder.sequence({fill, context.builder.perform(Opcode::copy, {target.code, fresh.code})}), false};
}

std::uint32_t count_items(Context& context, const Type& array, const Expression& initialiser) {
  if (initialiser.is(Expression::Kind::list))
    return static_cast<std::uint32_t>(ListReader(context).read_list(array, 0, initialiser));
  const Value value = evaluate(context, initialiser);
  return value.literal ? value.type->count : 0;
}

}  // namespace mote::tinyc
