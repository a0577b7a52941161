#pragma once

#include "kernel/setup/catalogue.hpp"

namespace mote::cli {

/// A builtin's name with all its overloads.
struct Entry {
  const CataloguedPack* pack;
  std::string_view name;
  std::string_view kind;
  std::vector<std::string> signatures{};
  std::vector<std::string> docs{};
};

/// Of the enabled packs.
std::vector<Entry> collect_entries(const Catalogue& catalogue);

}  // namespace mote::cli
