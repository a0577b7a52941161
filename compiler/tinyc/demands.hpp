// What a program would take on a chip, counted as the firmware's VM lays it out.
#pragma once

#include <unordered_set>

#include "compiler/ir/module.hpp"
#include "compiler/tinyc/types.hpp"

namespace mote::tinyc {

class Demands {
 public:
  void add_global(const Type& type, bool is_watched);
  /// The locals of one function come one after another.
  void add_local(const Type& type, const ir::Function& function);
  void add_literal(std::string_view text) { literals_.insert(text); }

  [[nodiscard]] std::vector<Demand> list() const;

 private:
  /// Returns the cells that it takes outside the heap.
  std::uint64_t place(const Type& type);

  std::uint64_t global_cells_ = 0;
  std::uint64_t heap_cells_ = 0;
  std::uint64_t heap_arrays_ = 0;
  const ir::Function* function_ = nullptr;
  std::uint64_t local_cells_ = 0;  // of that function
  std::uint64_t most_local_cells_ = 0;
  SourceLine largest_function_;
  std::unordered_set<std::string_view> literals_;
};

}  // namespace mote::tinyc
