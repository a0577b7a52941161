// Calling the service in mote/services/mdns.h.
#pragma once

#include <algorithm>

#include "mote/cpp/host.hpp"
#include "mote/services/mdns.h"

namespace mote::pairing {

/// For packs that require net.
inline const mote_mdns* mdns_of(Host host) {
  return host.find_service<mote_mdns>(MOTE_MDNS_SERVICE, MOTE_MDNS_VERSION);
}

/// With a null at the end.
inline std::vector<const char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<const char*> pointers(texts.size() + 1);
  std::ranges::transform(texts, pointers.begin(), &std::string::c_str);
  return pointers;
}

}  // namespace mote::pairing
