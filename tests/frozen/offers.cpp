// Prints a row for each thing that bytecode, programs and manifests can depend on. Unlike `mote builtins`, it includes
// the builtins that only compilers call.
#include <iostream>

#include "kernel/base/text.hpp"
#include "kernel/bytecode/opcodes.hpp"
#include "kernel/setup/setup.hpp"

namespace mote {
namespace {

template <class... Cells>
void row(std::string_view kind, const Cells&... cells) {
  ((std::cout << kind) << ... << concat('\t', cells)) << '\n';
}

void list_builtin(const mote_declaration& builtin) {
  const std::string_view pack = builtin.pack;
  switch (builtin.kind) {
    case MOTE_FUNCTION: return row("function", pack, builtin.name, builtin.signature);
    case MOTE_CALLBACK: return row("callback", pack, builtin.name, builtin.signature);
    case MOTE_CONSTANT: return row("constant", pack, builtin.name, builtin.signature, builtin.value.i);
    case MOTE_VARIABLE:
      if (builtin.is_writable) row("setter", pack, builtin.name, builtin.signature);
      return row("getter", pack, builtin.name, builtin.signature);
    default: return row("intrinsic", pack, builtin.name);
  }
}

void list_settings(std::string_view section, std::span<const mote_setting> settings) {
  for (const mote_setting& setting : settings) {
    const std::string key = concat(section, '.', setting.key);
    row("setting", key, setting.type, setting.fallback != nullptr ? setting.fallback : "-");
    const bool has_bounds = setting.minimum != 0 || setting.maximum != 0;
    if (has_bounds)
      row("bounds", key, setting.minimum, setting.maximum);
    else if (setting.choices == nullptr)
      row("unbounded", key);
    if (setting.choices == nullptr) continue;
    for (const std::string_view choice : split(setting.choices, '|')) row("choice", key, choice);
  }
}

void list_all() {
  for (std::size_t number = 0; const OpcodeTraits& opcode : opcode_traits)
    row("instruction", number++, opcode.name, concat(opcode.immediates, ':', opcode.pops, ':', opcode.pushes));
  for (const RuntimeSection& section : runtime_sections()) list_settings(section.name, section.declared);
  const Setup setup({.home = MOTE_HOME});
  for (const CataloguedPack& pack : setup.catalogue.packs()) {
    for (const IndexedBuiltin& builtin : pack.index.builtins) list_builtin(builtin.declaration);
    list_settings(pack.index.name, pack.index.settings);
    for (const std::string& flag : pack.index.flags) row("flag", pack.index.name, flag);
    for (const std::string& service : pack.index.services) row("service", pack.index.name, service);
  }
}

}  // namespace
}  // namespace mote

int main() { mote::list_all(); }
