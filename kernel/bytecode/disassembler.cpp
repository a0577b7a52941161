#include "kernel/bytecode/disassembler.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>

#include "kernel/base/text.hpp"
#include "mote/host.h"

namespace mote {
namespace {

constexpr std::size_t deepest_indent = 24;
constexpr std::size_t longest_quotation = 60;

std::string quote(std::string_view bytes) {
  if (bytes.ends_with('\0')) bytes.remove_suffix(1);
  std::string text = "\"";
  for (const char byte : bytes.substr(0, longest_quotation)) {
    std::array<char, 8> escaped{byte};
    if (byte < ' ' || byte > '~' || byte == '"' || byte == '\\') {
      std::snprintf(escaped.data(), escaped.size(), "\\x%02X", static_cast<unsigned char>(byte));
    }
    text += byte == '\n' ? "\\n" : escaped.data();
  }
  return text + (bytes.size() > longest_quotation ? "\"..." : "\"");
}

std::string type_list(const std::vector<ValueType>& types) {
  std::string text;
  for (const ValueType type : types) text += concat(text.empty() ? "" : ", ", type_name(type));
  return text;
}

std::string declare(std::string_view name, const FunctionType& type) {
  return concat(type_name(type.result), ' ', name, '(', type_list(type.parameters), ')');
}

std::string number_list(const std::vector<std::uint32_t>& numbers) {
  std::string text;
  for (const std::uint32_t number : numbers) text += concat(' ', number);
  return text;
}

std::string immediates(const Image& image, const Function& function, const Instruction& instruction) {
  const std::uint32_t first = instruction.first;
  switch (instruction.opcode) {
    case Opcode::int_constant: return concat(' ', static_cast<std::int32_t>(first));
    case Opcode::float_constant: return concat(' ', float_text(std::bit_cast<float>(first)));
    case Opcode::branch_table: return number_list(function.branch_tables[first]);
    case Opcode::call: return concat(' ', first, " <", image.functions[first].name, '>');
    case Opcode::call_builtin: return concat(' ', first, " <", image.imports[first].name, '>');
    case Opcode::global:
    case Opcode::announce: return concat(' ', first, " <", image.globals[first].name, '>');
    case Opcode::constant:
      return concat(' ', first, ' ', instruction.second, ' ',
                    quote(std::string_view(image.constants).substr(first, instruction.second)));
    default: break;
  }
  const std::string_view kinds = traits(instruction.opcode).immediates;
  if (kinds == "t") return first == MOTE_VOID ? "" : concat(' ', type_name(ValueType::from_code(first)));
  if (kinds == "uu") return concat(' ', first, ' ', instruction.second);
  return kinds.empty() ? "" : concat(' ', first);
}

std::string list_function(const Image& image, const Function& function) {
  std::string text = concat(declare(function.name, function.type), function.is_exported ? ", exported" : "", '\n');
  if (!function.locals.empty()) text += concat("  locals ", type_list(function.locals), '\n');
  if (function.frame_size > 0) text += concat("  frame of ", counted(function.frame_size, "byte"), '\n');
  std::size_t depth = 1;
  SourceLine source;
  for (const Instruction& instruction : function.code) {
    if (instruction.opcode == Opcode::end) --depth;
    const std::string indent(2 * std::min(depth, deepest_indent), ' ');
    if (instruction.source != source) text += concat(indent, "; ", image.place(instruction.source), '\n');
    source = instruction.source;
    text += concat(indent, traits(instruction.opcode).name, immediates(image, function, instruction), '\n');
    if (instruction.opcode == Opcode::block || instruction.opcode == Opcode::loop) ++depth;
  }
  return text;
}

std::string list_global(const Global& global) {
  std::string text = concat(global.name, ", ", counted(global.size, "byte"));
  if (global.has(MOTE_GLOBAL_PERSISTENT)) text += ", persistent";
  if (global.has(MOTE_GLOBAL_WATCHED)) text += ", watched";
  if (global.has(MOTE_GLOBAL_SHARED)) text += ", shared";
  if (global.has(Global::external)) text += ", external";
  return text;
}

}  // namespace

std::string disassemble(const Image& image) {
  std::string text = concat("language ", image.language, "\nentry ", image.functions[image.entry].name, '\n');
  for (const Demand& demand : image.demands) text += concat("demand ", demand.name, ' ', demand.amount, '\n');
  for (const Global& global : image.globals) {
    text += concat("global ", &global - image.globals.data(), ": ", list_global(global), '\n');
  }
  for (const Import& import : image.imports) {
    text += concat("import ", &import - image.imports.data(), ": ", declare(import.name, import.type), " from ",
                   import.pack, '\n');
  }
  for (const FunctionTable& table : image.tables) {
    text += concat("table ", &table - image.tables.data(), ": ", declare("(*)", table.type));
    for (const std::uint32_t entry : table.entries)
      text += concat(' ', entry > 0 ? image.functions[entry - 1].name : "-");
    text += '\n';
  }
  for (const Function& function : image.functions) {
    text += concat("\nfunction ", &function - image.functions.data(), ": ", list_function(image, function));
  }
  return text;
}

}  // namespace mote
