// What an image needs of the packs.
#pragma once

#include "kernel/bytecode/image.hpp"
#include "kernel/engine/linkage.hpp"
#include "kernel/setup/setup.hpp"

namespace mote {

/// The packs whose builtins it calls, whose callbacks it defines, or that carry its shared globals. Throws an Error
/// that names `path` if it calls into a pack that the manifest or the slot lacks.
std::vector<const CataloguedPack*> needed_packs(const Image& image, const Setup& setup, const SlotChoice& slot,
                                                const std::string& path);

/// Without the call's context. Throws an Error if the pack has no such builtin.
engine::Linkage::Builtin bind_import(const Import& import, const PackLibrary& pack, const std::string& path);

}  // namespace mote
