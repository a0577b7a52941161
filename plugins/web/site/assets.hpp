// The pages' scripts and styles, and the examples, which the build puts into the library.
#pragma once

#include <span>
#include <string_view>

namespace mote::web {

struct Asset {
  const char* name;
  const char* begin;
  const char* end;

  [[nodiscard]] std::string_view bytes() const { return {begin, end}; }
};

std::span<const Asset> assets();

}  // namespace mote::web
