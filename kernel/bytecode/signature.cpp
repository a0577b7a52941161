#include "kernel/bytecode/signature.hpp"

#include <algorithm>
#include <array>

#include "kernel/base/bytes.hpp"
#include "kernel/base/text.hpp"

namespace mote {
namespace {

using Kind = Parameter::Kind;
using Class = Parameter::Class;

constexpr std::array<std::string_view, 5> class_names{"char", "byte", "int", "float", "any"};

bool strip_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text = trim(text.substr(prefix.size()));
  return true;
}

bool strip_suffix(std::string_view& text, std::string_view suffix) {
  if (!text.ends_with(suffix)) return false;
  text = trim(text.substr(0, text.size() - suffix.size()));
  return true;
}

Parameter parse_parameter(const std::string_view whole) {
  std::string_view text = whole;
  Parameter parameter;
  parameter.repeats = strip_suffix(text, "...");
  parameter.is_optional = parameter.repeats || strip_suffix(text, "?");
  const auto of_kind = [&](Kind kind) {
    parameter.kind = kind;
    return parameter;
  };
  if (text.empty() && parameter.repeats) return of_kind(Kind::value);
  if (text == "literal") return of_kind(Kind::literal);
  if (text == "format") return of_kind(Kind::format);
  if (text == "function") return of_kind(Kind::function);
  if (const auto mode = parse_integer(text)) {
    parameter.mode = static_cast<std::int32_t>(*mode);
    return of_kind(Kind::mode);
  }

  if (strip_suffix(text, "[]")) {
    parameter.kind = Kind::array;
    parameter.is_const = strip_prefix(text, "const ");
  } else if (strip_suffix(text, "&")) {
    parameter.kind = Kind::reference;
    parameter.is_global = strip_prefix(text, "global ");
  }
  const auto* name = std::find(class_names.begin(), class_names.end(), text);
  if (name == class_names.end() || (parameter.kind != Kind::array && text != "int" && text != "float")) {
    throw Malformed(concat("'", whole, "' is no parameter type"));
  }
  parameter.element = static_cast<Class>(name - class_names.begin());
  return parameter;
}

std::string declare(const Parameter& parameter, std::string_view name) {
  const std::string_view type = class_names[static_cast<std::size_t>(parameter.element)];
  switch (parameter.kind) {
    case Kind::value: return "";
    case Kind::mode: return concat(parameter.mode);
    case Kind::number: return concat(type, ' ', name);
    case Kind::array: return concat(parameter.is_const ? "const " : "", type, ' ', name, "[]");
    case Kind::reference: return concat(type, "& ", name);
    default: return concat('"', name, '"');
  }
}

}  // namespace

bool Parameter::accepts(ValueType type) const {
  const bool is_text = type.element == MOTE_CHAR || type.element == MOTE_BYTE || type.element == MOTE_INT;
  switch (kind) {
    case Kind::number:
    case Kind::mode: return type == number_type();
    case Kind::reference: return type.is_array && type.element == number_type().element;
    case Kind::value: return !type.is_array || is_text;
    case Kind::array: break;
    default: return type == ValueType{MOTE_CHAR, true};
  }
  if (!type.is_array || type.element == MOTE_VOID) return false;
  if (element == Class::text) return is_text;
  return element == Class::any || (element == Class::real) == (type.element == MOTE_FLOAT);
}

Signature Signature::parse(std::string_view text) {
  const std::size_t open = text.find('(');
  if (open == std::string_view::npos || !strip_suffix(text, ")")) {
    throw Malformed("a signature has the form 'int(int, float)'");
  }
  Signature signature;
  const std::string_view result = trim(text.substr(0, open));
  if (result != "void" && result != "int" && result != "float") throw Malformed("a result is void, int or float");
  if (result != "void") signature.result = result == "int" ? int_type : float_type;

  for (const std::string_view part : split(trim(text.substr(open + 1)), ',')) {
    const Parameter parameter = parse_parameter(part);
    if (!signature.parameters.empty()) {
      const Parameter& previous = signature.parameters.back();
      if (previous.repeats) throw Malformed("only the last parameter can repeat");
      if (previous.is_optional && !parameter.is_optional) throw Malformed("optional parameters come last");
    }
    signature.parameters.push_back(parameter);
  }
  return signature;
}

std::size_t Signature::least_arguments() const {
  return std::count_if(parameters.begin(), parameters.end(), [](const Parameter& item) { return !item.is_optional; });
}

bool Signature::takes(std::size_t argument_count) const {
  return argument_count >= least_arguments() &&
         (argument_count <= parameters.size() || (!parameters.empty() && parameters.back().repeats));
}

const Parameter& Signature::parameter_for(std::size_t argument) const {
  return parameters[std::min(argument, parameters.size() - 1)];
}

bool Signature::accepts(const FunctionType& call) const {
  if (call.result != result || !takes(call.parameters.size())) return false;
  for (std::size_t index = 0; index < call.parameters.size(); ++index) {
    if (!parameter_for(index).accepts(call.parameters[index])) return false;
  }
  return true;
}

std::string Signature::declaration(std::string_view name, std::string_view parameter_names) const {
  const std::vector<std::string_view> names = split(parameter_names, ',');
  std::string text = concat(type_name(result), ' ', name, '(');
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    const Parameter& parameter = parameters[index];
    const bool bracketed = parameter.is_optional && !parameter.repeats;
    text += concat(bracketed ? "[" : "", index > 0 ? ", " : "",
                   trim(declare(parameter, index < names.size() ? names[index] : "")), parameter.repeats ? "..." : "",
                   bracketed ? "]" : "");
  }
  return text + ')';
}

}  // namespace mote
