// Matter's tag-length-value encoding (Core, appendix A), as a tree.
#pragma once

#include <concepts>
#include <limits>
#include <optional>
#include <vector>

#include "wire/bytes.hpp"

namespace mote::matter {

class Value {
 public:
  /// A member that is `absent` is left out.
  enum class Kind : std::uint8_t { absent, null, boolean, whole, integer, real, text, bytes, structure, array, list };
  static constexpr int anonymous = -1;
  static constexpr int of_a_profile = -2;

  // These are out of line, since a message is made of many.
  Value();
  Value(const Value& other);
  Value(Value&& other) noexcept;
  Value& operator=(const Value& other);
  Value& operator=(Value&& other) noexcept;
  ~Value();
  explicit Value(Kind which, std::uint64_t number = 0, View content = {});

  // NOLINTBEGIN(*-explicit-*)
  /// A plain number is unsigned on the wire.
  template <std::integral Number>
  Value(Number number)
      : Value(std::same_as<Number, bool> ? Kind::boolean : Kind::whole, static_cast<std::uint64_t>(number)) {}
  template <class Choice>
  requires std::is_enum_v<Choice> &&(!std::same_as<Choice, Kind>)Value(Choice choice)
      : Value(static_cast<std::uint64_t>(choice)) {}
  template <class Content>
  Value(const std::optional<Content>& content) : Value(content ? Value(*content) : Value()) {}
  // NOLINTEND(*-explicit-*)

  /// Of exactly one element. Throws Malformed, as do all functions that want a member or a type.
  static Value parse(View bytes);
  [[nodiscard]] Octets encode() const;

  [[nodiscard]] bool is_null() const { return kind == Kind::null; }
  [[nodiscard]] bool exists() const { return kind != Kind::absent; }
  /// Whether it is neither absent nor null.
  explicit operator bool() const { return exists() && !is_null(); }
  /// An absent one if there is none.
  const Value& operator[](int wanted) const;
  /// Adds a member.
  Value& add(int member_tag, Value member);
  Value& push(Value item) { return add(anonymous, std::move(item)); }

  template <std::unsigned_integral Number = std::uint64_t>
  [[nodiscard]] Number as(std::uint64_t least = 0, std::uint64_t most = std::numeric_limits<Number>::max()) const {
    return static_cast<Number>(whole(least, most));
  }
  template <std::unsigned_integral Number>
  [[nodiscard]] std::optional<Number> optional() const {
    return *this ? std::optional(as<Number>()) : std::nullopt;
  }
  /// Of a signed or an unsigned one.
  [[nodiscard]] std::int64_t as_integer(std::int64_t least = INT64_MIN, std::int64_t most = INT64_MAX) const;
  [[nodiscard]] bool as_bool() const;
  [[nodiscard]] bool is_true() const { return exists() && as_bool(); }
  [[nodiscard]] const Octets& as_bytes(std::size_t least = 0, std::size_t most = SIZE_MAX) const;
  [[nodiscard]] const std::string& as_text(std::size_t most = SIZE_MAX) const;
  /// Of a container. One that is absent or null has none.
  [[nodiscard]] const std::vector<Value>& items() const;

  /// Tags apart.
  [[nodiscard]] bool equals(const Value& other) const;

  Kind kind = Kind::absent;
  int tag = anonymous;
  std::uint64_t bits = 0;  // of a real, those of a float
  Octets data;
  std::vector<Value> members;

 private:
  [[nodiscard]] std::uint64_t whole(std::uint64_t least, std::uint64_t most) const;
  void write(Octets& out, int with_tag) const;
};

struct Member {
  int tag;
  Value value;
};

Value null();
Value integer(std::int64_t number);
Value real(float number);
Value text(View content);
Value bytes(View content);
Value structure(std::initializer_list<Member> members = {});
Value list(std::initializer_list<Member> members);
Value array(std::initializer_list<Value> items = {});
/// Null in place of one that is absent.
Value or_null(Value value);

template <class Items, class Convert>
Value array_of(const Items& items, const Convert& convert) {
  Value result = array();
  for (const auto& item : items) result.push(convert(item));
  return result;
}

}  // namespace mote::matter
