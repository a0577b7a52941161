// Pages of machine code. They are written, and only then made executable, so none is ever both.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <optional>
#include <span>

#include "kernel/base/mapping.hpp"

namespace mote::jit {

/// Nothing if the system forbids it.
inline std::optional<Mapping> make_executable(std::span<const std::uint8_t> code) {
  Mapping pages(code.size());
  auto* first = reinterpret_cast<char*>(pages.data());
  std::ranges::copy(code, first);
  if (::mprotect(first, code.size(), PROT_READ | PROT_EXEC) != 0) return std::nullopt;
  __builtin___clear_cache(first, first + code.size());
  return pages;
}

}  // namespace mote::jit
