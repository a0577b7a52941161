// Files that a pack's build has put into its library.
#pragma once

#include <span>
#include <string_view>

namespace mote {

struct Asset {
  const char* name;
  const char* begin;
  const char* end;
};

/// The pack defines this.
std::span<const Asset> assets();

/// Empty if there is none.
inline std::string_view asset_named(std::string_view name) {
  for (const Asset& asset : assets()) {
    if (asset.name == name) return {asset.begin, asset.end};
  }
  return {};
}

}  // namespace mote
