// Rows of a pack's table of builtins. A function's signature is derived from its C++ type.
#pragma once

#include <type_traits>
#include <utility>

#include "mote/builtin.h"
#include "mote/cpp/parameters.hpp"

namespace mote {
namespace detail {

template <class Type>
using ParameterOf = Parameter<std::remove_cvref_t<Type>>;

template <class Result>
constexpr const char* result_spelling() {
  static_assert(std::is_void_v<Result> || std::same_as<Result, float> || std::same_as<Result, std::int32_t> ||
                    std::same_as<Result, bool>,
                "a builtin returns void, std::int32_t, bool or float");
  return std::is_void_v<Result> ? "void" : std::same_as<Result, float> ? "float" : "int";
}

template <class Result, class... Types>
constexpr Spelling spell_signature() {
  Spelling signature = Spelling(result_spelling<Result>()) + "(";
  std::string_view separator;
  for (const Spelling& parameter : std::array<Spelling, sizeof...(Types)>{ParameterOf<Types>::spelling...}) {
    if (parameter.length > 0) (signature += std::exchange(separator, ", ")) += parameter.view();
  }
  return signature + ")";
}

/// Cut to its length, so that a pack holds no more than the text.
template <class Result, class... Types>
inline constexpr auto signature = [] {
  constexpr Spelling spelling = spell_signature<Result, Types...>();
  std::array<char, spelling.length + 1> text{};
  std::copy_n(spelling.characters.begin(), spelling.length, text.begin());
  return text;
}();

/// Turns the exception in flight into a fault. It is out of line so that each builtin carries only a call.
[[gnu::cold, gnu::noinline]] inline void fault_with_current_exception(mote_call* call) noexcept {
  try {
    throw;
  } catch (const std::exception& error) {
    call->host->fault(call, error.what());
  } catch (...) {
    call->host->fault(call, "the builtin threw something that is no std::exception");
  }
}

template <auto Function>
struct Binding;

template <class Result, class... Types, Result (*Function)(Types...)>
struct Binding<Function> {
  static constexpr const char* signature = detail::signature<Result, Types...>.data();
  static constexpr const char* result = result_spelling<Result>();

  static mote_scalar invoke(mote_call* call) noexcept {
    try {
      return unpack(*call, std::index_sequence_for<Types...>{});
    } catch (...) {
      fault_with_current_exception(call);
      return {};
    }
  }

 private:
  /// The index of each parameter's argument.
  static constexpr auto positions = [] {
    constexpr std::array<bool, sizeof...(Types)> takes_argument{(ParameterOf<Types>::spelling.length > 0)...};
    std::array<std::size_t, sizeof...(Types) + 1> result{};
    for (std::size_t index = 0; index != takes_argument.size(); ++index) {
      result.at(index + 1) = result.at(index) + (takes_argument.at(index) ? 1 : 0);
    }
    return result;
  }();

  template <std::size_t... Index>
  static mote_scalar unpack([[maybe_unused]] mote_call& call, std::index_sequence<Index...> /*indices*/) {
    const auto run = [&] { return Function(ParameterOf<Types>{}.read(call, std::get<Index>(positions))...); };
    if constexpr (std::is_void_v<Result>) {
      run();
      return {};
    } else if constexpr (std::same_as<Result, float>) {
      return {.f = run()};
    } else {
      return {.i = static_cast<std::int32_t>(run())};
    }
  }
};

constexpr mote_builtin row(mote_builtin_kind kind, const char* name, const char* signature, const char* parameters,
                           const char* doc, std::uint32_t flags = 0) {
  return {sizeof(mote_builtin), kind, name, signature, parameters, doc, nullptr, nullptr, {}, flags};
}

}  // namespace detail

/// `parameters` names the arguments that programs pass. Rows with one name are overloads.
template <auto Function>
constexpr mote_builtin function(const char* name, const char* parameters, const char* doc, std::uint32_t flags = 0) {
  mote_builtin row = detail::row(MOTE_FUNCTION, name, detail::Binding<Function>::signature, parameters, doc, flags);
  row.function = &detail::Binding<Function>::invoke;
  return row;
}

/// Read-only without a setter.
template <auto Getter, auto Setter = nullptr>
constexpr mote_builtin variable(const char* name, const char* doc) {
  mote_builtin row = detail::row(MOTE_VARIABLE, name, detail::Binding<Getter>::result, "", doc);
  row.function = &detail::Binding<Getter>::invoke;
  if constexpr (!std::is_null_pointer_v<decltype(Setter)>) row.setter = &detail::Binding<Setter>::invoke;
  return row;
}

constexpr mote_builtin constant(const char* name, std::int32_t value, const char* doc) {
  mote_builtin row = detail::row(MOTE_CONSTANT, name, "int", "", doc);
  row.value = {.i = value};
  return row;
}

constexpr mote_builtin constant(const char* name, float value, const char* doc) {
  mote_builtin row = detail::row(MOTE_CONSTANT, name, "float", "", doc);
  row.value = {.f = value};
  return row;
}

/// `Types` are the callback's parameters: `callback<TextBuffer>("Command", "command", "...")`.
template <class... Types>
constexpr mote_builtin callback(const char* name, const char* parameters, const char* doc, std::uint32_t flags = 0) {
  return detail::row(MOTE_CALLBACK, name, detail::signature<void, Types...>.data(), parameters, doc, flags);
}

constexpr mote_builtin intrinsic(const char* name, const char* signature, const char* parameters, const char* doc) {
  return detail::row(MOTE_INTRINSIC, name, signature, parameters, doc);
}

/// Ends a wait by calling `Function`, which has the parameters and result of the builtin that suspended.
template <auto Function>
bool resume(Host host, mote_id wait) {
  const auto finish = [](mote_call* call, void* /*user*/) { return detail::Binding<Function>::invoke(call); };
  return host.table()->resume(host.table(), wait, finish, nullptr);
}

}  // namespace mote
