#pragma once

#include <optional>
#include <unordered_map>

#include "compiler/tinyc/limits.hpp"
#include "compiler/tinyc/token.hpp"

namespace mote::tinyc {

/// Works out the meaning of each piece of syntax once, when it is first needed. That lets a name be used before its
/// declaration.
template <class Result>
class Memo {
 public:
  Memo(Diagnostics& diagnostics, std::size_t& depth) : diagnostics_(diagnostics), depth_(depth) {}

  /// Throws Rejected again if `compute` did.
  template <class Compute>
  Result get(const void* syntax, Position position, Compute compute) {
    const auto [place, is_new] = entries_.try_emplace(syntax);
    Entry& entry = place->second;
    if (entry.result) return *entry.result;
    if (entry.has_failed) throw Rejected{};
    if (!is_new) diagnostics_.reject(position, "this definition depends on itself");
    const Nesting nesting(depth_, limits::operations, diagnostics_, position, "definitions that need each other");
    try {
      return entry.result.emplace(compute());
    } catch (const Rejected&) {
      entry.has_failed = true;
      throw;
    }
  }

 private:
  struct Entry {
    std::optional<Result> result;
    bool has_failed = false;
  };

  Diagnostics& diagnostics_;
  std::size_t& depth_;
  std::unordered_map<const void*, Entry> entries_;
};

}  // namespace mote::tinyc
