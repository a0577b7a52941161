// Opens the JIT when the first code is hot, so that a short program never pays for it.
#pragma once

#include <optional>
#include <string>

#include "kernel/engine/native.hpp"
#include "kernel/setup/library.hpp"

namespace mote {

class Runtime;

class JitLoader {
 public:
  explicit JitLoader(Runtime& runtime) : runtime_(runtime) {}

  /// Throws an Error if there can be no JIT.
  const engine::Jit& require();
  /// Null if there can be none. The reason is logged once, unless the build simply lacks it.
  const engine::Jit* find();

 private:
  void open();

  Runtime& runtime_;
  std::optional<Library> library_;
  const engine::Jit* jit_ = nullptr;
  std::string problem_;
};

}  // namespace mote
