#include "kernel/runtime/jit_loader.hpp"

#include "kernel/base/error.hpp"
#include "kernel/runtime/runtime.hpp"

namespace mote {
namespace {

constexpr std::string_view absent = "this build has none";

}  // namespace

void JitLoader::open() {
  const std::string path = resolve_path(runtime_.setup().options.home, engine::jit_file);
  try {
    if (!file_exists(path)) throw FileError(std::string(absent));
    const auto* jit =
        static_cast<const engine::Jit*>(library_.emplace(path, Opening::shared).describe("mote_describe_jit"));
    if (std::string_view(jit->version) != MOTE_VERSION) throw FileError(concat("it belongs to mote ", jit->version));
    if (!jit->is_allowed()) throw FileError("the system forbids executable memory");
    jit_ = jit;
  } catch (const FileError& problem) {
    problem_ = problem.what();
  }
}

const engine::Jit& JitLoader::require() {
  if (jit_ == nullptr) open();
  if (jit_ == nullptr)
    fail(Failure::setup, "mote", "cannot use the JIT: ", problem_, "; choose the engine 'interpreter'");
  return *jit_;
}

const engine::Jit* JitLoader::find() {
  if (jit_ != nullptr || !problem_.empty()) return jit_;
  open();
  if (jit_ == nullptr && problem_ != absent)
    runtime_.log(MOTE_LOG_WARNING, concat("cannot use the JIT: ", problem_, "; the interpreter runs all code"));
  return jit_;
}

}  // namespace mote
