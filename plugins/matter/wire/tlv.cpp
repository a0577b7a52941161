#include "wire/tlv.hpp"

#include <array>
#include <bit>

namespace mote::matter {
namespace {

using Kind = Value::Kind;

/// The low five bits of an element's first byte. The first of four has a number or a length of one byte.
enum ElementType : std::uint8_t {
  signed_integer = 0x00,
  unsigned_integer = 0x04,
  no = 0x08,
  yes = 0x09,
  single_float = 0x0A,
  double_float = 0x0B,
  utf8_string = 0x0C,
  octet_string = 0x10,
  nothing = 0x14,
  structure_start = 0x15,
  array_start = 0x16,
  list_start = 0x17,
  container_end = 0x18,
};

constexpr std::uint8_t context_tag = 0x20;
constexpr int deepest = 16;

Value read_element(Cursor& cursor, int depth);

Value read_container(Cursor& cursor, Kind kind, int depth) {
  if (depth == deepest) throw Malformed("it is nested too deeply");
  Value container(kind);
  while (!cursor.rest.starts_with(static_cast<char>(container_end)))
    container.members.push_back(read_element(cursor, depth + 1));
  cursor.take(1);
  return container;
}

Value read_content(Cursor& cursor, std::uint8_t type, int depth) {
  const std::size_t size = std::size_t{1} << (type & 3);
  if (type < unsigned_integer)
    return integer(static_cast<std::int64_t>(cursor.number(size) << (64 - 8 * size)) >> (64 - 8 * size));
  if (type < no) return cursor.number(size);
  if (type <= yes) return type == yes;
  if (type == single_float) return Value(Kind::real, cursor.number(4));
  if (type == double_float) {
    constexpr double largest = std::numeric_limits<float>::max();
    return real(static_cast<float>(std::clamp(std::bit_cast<double>(cursor.number()), -largest, largest)));
  }
  if (type < nothing) return Value(type < octet_string ? Kind::text : Kind::bytes, 0, cursor.take(cursor.number(size)));
  if (type == nothing) return null();
  if (type >= container_end) throw Malformed("it has an element of no known type");
  return read_container(cursor, std::array{Kind::structure, Kind::array, Kind::list}.at(type - structure_start), depth);
}

Value read_element(Cursor& cursor, int depth) {
  constexpr std::array<std::size_t, 8> tag_sizes{0, 1, 2, 4, 2, 4, 6, 8};
  const auto control = cursor.number<std::uint8_t>();
  const std::size_t tag_size = tag_sizes.at(control >> 5);
  const std::uint64_t tag = cursor.number(tag_size);
  Value value = read_content(cursor, control & 0x1F, depth);
  if (tag_size > 0) value.tag = tag_size == 1 ? static_cast<int>(tag) : Value::of_a_profile;
  return value;
}

/// 0 to 3, for 1, 2, 4 or 8 bytes.
int width_of(std::uint64_t number) {
  return std::bit_width(static_cast<unsigned>((std::max<int>(std::bit_width(number), 1) - 1) / 8));
}

void require(bool holds, const char* what) {
  if (!holds) throw Malformed(concat("it lacks ", what));
}

void require_within(bool holds) {
  if (!holds) throw OutOfRange("a value is out of its range");
}

Value container_of(Kind kind, std::initializer_list<Member> members) {
  Value container(kind);
  for (const Member& member : members) container.add(member.tag, member.value);
  return container;
}

}  // namespace

Value::Value() = default;
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;
Value::Value(Kind which, std::uint64_t number, View content) : kind(which), bits(number), data(content) {}

Value Value::parse(View bytes) {
  Cursor cursor{bytes};
  Value value = read_element(cursor, 0);
  if (!cursor.rest.empty()) throw Malformed("it goes on after its end");
  return value;
}

Octets Value::encode() const {
  Octets out;
  write(out, anonymous);
  return out;
}

void Value::write(Octets& out, int with_tag) const {
  const auto start = [&](int type) {
    out += static_cast<char>(type | (with_tag >= 0 ? context_tag : 0));
    if (with_tag >= 0) out += static_cast<char>(with_tag);
  };
  const auto number = [&](int first_type, int width, std::uint64_t content) {
    start(first_type + width);
    out += little_endian(content, std::size_t{1} << width);
  };
  switch (kind) {
    case Kind::absent: return;
    case Kind::null: return start(nothing);
    case Kind::boolean: return start(bits != 0 ? yes : no);
    case Kind::whole: return number(unsigned_integer, width_of(bits), bits);
    case Kind::integer:
      return number(signed_integer, width_of((static_cast<std::int64_t>(bits) < 0 ? ~bits : bits) << 1), bits);
    case Kind::real: return start(single_float), void(out += little_endian(bits, 4));
    case Kind::text:
    case Kind::bytes:
      return number(kind == Kind::text ? utf8_string : octet_string, width_of(data.size()), data.size()),
             void(out += data);
    default:
      start(structure_start + static_cast<int>(kind) - static_cast<int>(Kind::structure));
      for (const Value& member : members) member.write(out, member.tag);
      out += static_cast<char>(container_end);
  }
}

const Value& Value::operator[](int wanted) const {
  static const Value none;
  const auto found = std::ranges::find(members, wanted, &Value::tag);
  return found != members.end() ? *found : none;
}

Value& Value::add(int member_tag, Value member) {
  if (member.exists()) members.emplace_back(std::move(member)).tag = member_tag;
  return *this;
}

std::uint64_t Value::whole(std::uint64_t least, std::uint64_t most) const {
  require(kind == Kind::whole, "an unsigned number");
  require_within(bits >= least && bits <= most);
  return bits;
}

std::int64_t Value::as_integer(std::int64_t least, std::int64_t most) const {
  require(kind == Kind::whole || kind == Kind::integer, "a number");
  const auto number = static_cast<std::int64_t>(bits);
  require_within(number >= least && number <= most && (kind == Kind::integer || number >= 0));
  return number;
}

bool Value::as_bool() const {
  require(kind == Kind::boolean, "a truth value");
  return bits != 0;
}

const Octets& Value::as_bytes(std::size_t least, std::size_t most) const {
  require(kind == Kind::bytes, "bytes");
  require_within(data.size() >= least && data.size() <= most);
  return data;
}

const std::string& Value::as_text(std::size_t most) const {
  require(kind == Kind::text, "a text");
  require_within(data.size() <= most);
  return data;
}

const std::vector<Value>& Value::items() const {
  require(kind >= Kind::structure || !*this, "a container");
  return members;
}

bool Value::equals(const Value& other) const {
  return kind == other.kind && bits == other.bits && data == other.data &&
         std::ranges::equal(members, other.members,
                            [](const Value& one, const Value& two) { return one.tag == two.tag && one.equals(two); });
}

Value null() { return Value(Kind::null); }
Value integer(std::int64_t number) { return Value(Kind::integer, static_cast<std::uint64_t>(number)); }
Value real(float number) { return Value(Kind::real, std::bit_cast<std::uint32_t>(number)); }
Value text(View content) { return Value(Kind::text, 0, content); }
Value bytes(View content) { return Value(Kind::bytes, 0, content); }
Value structure(std::initializer_list<Member> members) { return container_of(Kind::structure, members); }
Value list(std::initializer_list<Member> members) { return container_of(Kind::list, members); }
Value or_null(Value value) { return value.exists() ? std::move(value) : null(); }

Value array(std::initializer_list<Value> items) {
  Value container(Kind::array);
  for (const Value& item : items) container.push(item);
  return container;
}

}  // namespace mote::matter
