// The C++ types that a builtin's parameters may have: how each is spelt in a signature, and read from a call.
#pragma once

#include <array>
#include <concepts>
#include <optional>

#include "mote/cpp/arrays.hpp"
#include "mote/cpp/host.hpp"

namespace mote {

// Text that programs must write as a string literal.
// clang-format off
struct Literal      { std::string_view text; static constexpr std::string_view spelling = "literal"; };
struct Format       { std::string_view text; static constexpr std::string_view spelling = "format"; };
struct FunctionName { std::string_view text; static constexpr std::string_view spelling = "function"; };
// clang-format on

/// The remaining arguments, numbers and texts alike.
using Values = std::span<const mote_value>;

/// The remaining arguments, all arrays of one kind.
template <std::derived_from<Array> View>
struct Rest {
  Values values;

  [[nodiscard]] std::size_t size() const { return values.size(); }
  View operator[](std::size_t index) const { return View{MutableArray(values[index])}; }
};

/// A global variable, by a number that the pack may keep: see Slot::global.
template <class Number>
struct Global {
  std::int32_t number;
};

/// A variable of the caller's.
template <class Number>
struct Reference {
  MutableArray storage;

  [[nodiscard]] Number get() const { return std::bit_cast<Number>(storage.cell(0)); }
  void set(Number number) const { storage.set_cell(0, std::bit_cast<std::int32_t>(number)); }
};

/// An argument that must be this constant. It selects among overloads.
template <std::uint8_t Value>
struct Mode {};

namespace detail {

/// Text that is put together at compile time.
struct Spelling {
  std::array<char, 256> characters{};
  std::size_t length = 0;

  constexpr Spelling() = default;
  constexpr explicit Spelling(std::string_view text) { *this += text; }
  constexpr Spelling& operator+=(std::string_view text) {
    for (const char character : text) characters.at(length++) = character;
    return *this;
  }
  constexpr Spelling operator+(std::string_view text) const { return Spelling(*this) += text; }
  [[nodiscard]] constexpr std::string_view view() const { return {characters.data(), length}; }
};

/// Reads one parameter. An object lives until the builtin returns, so it can own a converted copy.
template <class Type>
struct Parameter;

template <>
struct Parameter<std::int32_t> {
  static constexpr Spelling spelling{"int"};
  static std::int32_t read(mote_call& call, std::size_t index) { return call.arguments[index].as.i; }
};

template <>
struct Parameter<float> {
  static constexpr Spelling spelling{"float"};
  static float read(mote_call& call, std::size_t index) { return call.arguments[index].as.f; }
};

template <>
struct Parameter<std::string_view> {
  static constexpr Spelling spelling{"const char[]"};
  std::string_view read(mote_call& call, std::size_t index) { return Array(call.arguments[index]).text(storage); }
  std::string storage;
};

template <class Type>
requires std::same_as<decltype(Type::text), std::string_view>
struct Parameter<Type> {
  static constexpr Spelling spelling{Type::spelling};
  static Type read(mote_call& call, std::size_t index) {
    const Array array(call.arguments[index]);
    return {{static_cast<const char*>(array.data()), array.text_length()}};
  }
};

template <std::derived_from<Array> View>
struct Parameter<View> {
  static constexpr Spelling spelling{View::spelling};
  static View read(mote_call& call, std::size_t index) { return View{MutableArray(call.arguments[index])}; }
};

template <class Type>
struct Parameter<std::optional<Type>> {
  static constexpr Spelling spelling = Parameter<Type>::spelling + "?";
  std::optional<Type> read(mote_call& call, std::size_t index) {
    return index < call.count ? std::optional(inner.read(call, index)) : std::nullopt;
  }
  Parameter<Type> inner;
};

template <>
struct Parameter<Values> {
  static constexpr Spelling spelling{"..."};
  static Values read(mote_call& call, std::size_t index) {
    return Values(call.arguments, call.count).subspan(std::min<std::size_t>(index, call.count));
  }
};

template <class View>
struct Parameter<Rest<View>> {
  static constexpr Spelling spelling = Spelling(View::spelling) + "...";
  static Rest<View> read(mote_call& call, std::size_t index) { return {Parameter<Values>::read(call, index)}; }
};

template <class Number>
struct Parameter<Reference<Number>> {
  static constexpr Spelling spelling = Parameter<Number>::spelling + "&";
  static Reference<Number> read(mote_call& call, std::size_t index) { return {MutableArray(call.arguments[index])}; }
};

template <class Number>
struct Parameter<Global<Number>> {
  static constexpr Spelling spelling = Spelling("global ") + Parameter<Number>::spelling.view() + "&";
  static Global<Number> read(mote_call& call, std::size_t index) {
    return {call.host->find_global(call.host, call.slot, call.arguments[index].as.data)};
  }
};

template <std::uint8_t Value>
struct Parameter<Mode<Value>> {
  static constexpr Spelling spelling = [] {
    constexpr std::string_view digits = "0123456789";
    Spelling number;
    if (Value >= 100) number += digits.substr(Value / 100, 1);
    if (Value >= 10) number += digits.substr(Value / 10 % 10, 1);
    return number + digits.substr(Value % 10, 1);
  }();
  static Mode<Value> read(mote_call& /*call*/, std::size_t /*index*/) { return {}; }
};

// The parameters below take no argument, which their empty spelling says.

template <>
struct Parameter<Call> {
  static constexpr Spelling spelling{};
  static Call read(mote_call& call, std::size_t /*index*/) { return Call(&call); }
};

template <std::derived_from<PackState> State>
struct Parameter<State> {
  static constexpr Spelling spelling{};
  static State& read(mote_call& call, std::size_t /*index*/) {
    return static_cast<State&>(*static_cast<PackState*>(call.pack_state));
  }
};

template <std::derived_from<SlotState> State>
struct Parameter<State> {
  static constexpr Spelling spelling{};
  static State& read(mote_call& call, std::size_t /*index*/) {
    return static_cast<State&>(*static_cast<SlotState*>(call.slot_state));
  }
};

}  // namespace detail
}  // namespace mote
