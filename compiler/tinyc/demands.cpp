#include "compiler/tinyc/demands.hpp"

#include <algorithm>
#include <utility>

namespace mote::tinyc {
namespace {

constexpr std::uint64_t most_inline_cells = 16;
constexpr std::uint64_t cells_per_watch = 3;

Demand demand(const char* name, std::uint64_t amount, SourceLine source = {}) {
  return {name, static_cast<std::uint32_t>(std::min<std::uint64_t>(amount, UINT32_MAX)), source};
}

}  // namespace

std::uint64_t Demands::place(const Type& type) {
  if (type.cells <= most_inline_cells) return type.cells;
  heap_cells_ += type.cells;
  ++heap_arrays_;
  return 0;
}

void Demands::add_global(const Type& type, bool is_watched) {
  global_cells_ += is_watched ? cells_per_watch : place(type);
}

void Demands::add_local(const Type& type, const ir::Function& function) {
  if (std::exchange(function_, &function) != &function) local_cells_ = 0;
  local_cells_ += place(type);
  if (local_cells_ <= most_local_cells_) return;
  most_local_cells_ = local_cells_;
  largest_function_ = function.source;
}

std::vector<Demand> Demands::list() const {
  return {demand("global_cells", global_cells_), demand("local_cells", most_local_cells_, largest_function_),
          demand("heap_cells", heap_cells_), demand("heap_arrays", heap_arrays_),
          demand("constants", literals_.size())};
}

}  // namespace mote::tinyc
