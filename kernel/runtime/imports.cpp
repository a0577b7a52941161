#include "kernel/runtime/imports.hpp"

#include <set>

#include "kernel/base/bytes.hpp"
#include "kernel/base/error.hpp"

namespace mote {
namespace {

/// The signature that calls through this import have, if `builtin` is what it names.
std::optional<Signature> match(const Import& import, const mote_builtin& builtin) {
  if (builtin.name != import.name) return std::nullopt;
  if (import.kind == Import::Kind::function) {
    if (builtin.kind != MOTE_FUNCTION) return std::nullopt;
    const Signature signature = Signature::parse(builtin.signature);
    return signature == Signature::parse(import.signature) ? std::optional(signature) : std::nullopt;
  }
  if (builtin.kind != MOTE_VARIABLE) return std::nullopt;
  if (import.kind == Import::Kind::getter) return Signature::parse(concat(builtin.signature, "()"));
  return builtin.setter != nullptr ? std::optional(Signature::parse(concat("void(", builtin.signature, ")")))
                                   : std::nullopt;
}

}  // namespace

engine::Linkage::Builtin bind_import(const Import& import, const PackLibrary& pack, const std::string& path) {
  for (const mote_builtin& builtin : pack.builtins) {
    std::optional<Signature> signature;
    try {
      signature = match(import, builtin);
    } catch (const Malformed& problem) {
      fail(Failure::program, path, "bad bytecode: the signature of '", import.name, "' is not valid: ", problem.what());
    }
    if (!signature) continue;
    if (!signature->accepts(import.type)) {
      fail(Failure::program, path, "bad bytecode: it calls '", import.name,
           "' with the wrong types; compile the source again");
    }
    return {import.kind == Import::Kind::setter ? builtin.setter : builtin.function,
            builtin.flags,
            {},
            std::move(*signature)};
  }
  fail(Failure::setup, path, "the program uses '", import.name, "' as ", import.signature,
       ", which this version of pack '", import.pack,
       "' does not offer; upgrade the pack, or compile the source again");
}

std::vector<const CataloguedPack*> needed_packs(const Image& image, const Setup& setup, const SlotChoice& slot,
                                                const std::string& path) {
  std::vector<const CataloguedPack*> needed;
  for (const Import& import : image.imports) {
    const CataloguedPack* pack = setup.catalogue.find(import.pack);
    if (pack == nullptr || !pack->is_enabled) {
      fail(Failure::setup, path, "the program uses '", import.name, "' from pack '", import.pack, "', which ",
           pack == nullptr
               ? "is not installed; install it, or give its folder with --pack-path"
               : concat("the manifest '", setup.manifest.name, "' lacks; add '", import.pack, "' under 'packs'"));
    }
    if (!slot.may_use(import.pack)) {
      fail(Failure::setup, path, "the program uses '", import.name, "' from pack '", import.pack,
           "', which its slot is not given; add '", import.pack, "' to the slot's 'packs'");
    }
    if (std::ranges::count(needed, pack) == 0) needed.push_back(pack);
  }

  std::set<std::string_view> exported;
  for (const Function& function : image.functions) {
    if (function.is_exported) exported.insert(function.name);
  }
  const bool shares =
      std::ranges::any_of(image.globals, [](const Global& item) { return item.has(MOTE_GLOBAL_SHARED); });
  const auto is_defined_callback = [&](const IndexedBuiltin& builtin) {
    return builtin.declaration.kind == MOTE_CALLBACK && exported.contains(builtin.declaration.name);
  };
  for (const CataloguedPack& pack : setup.catalogue.packs()) {
    if (pack.is_enabled && slot.may_use(pack.index.name) &&
        ((shares && (pack.index.pack_flags & MOTE_PACK_SHARES_GLOBALS) != 0) ||
         std::ranges::any_of(pack.index.builtins, is_defined_callback))) {
      needed.push_back(&pack);
    }
  }
  return needed;
}

}  // namespace mote
