// What groups and scenes share.
#pragma once

#include "clusters/clusters.hpp"

namespace mote::matter {

/// The members of an entry in a fabric's groups, which its scenes have too.
namespace membership {
inline constexpr int endpoint = 0, group = 1;
}

/// The attribute of Scenes Management.
inline constexpr Id scene_info = 2;

bool is_member(const Fabric& fabric, EndpointNumber endpoint, std::uint64_t group);
void add_group_keys(Endpoint& root);

}  // namespace mote::matter
