// The device types and clusters that programs can ask for, as Matter 1.4 has them.
#pragma once

#include "model/node.hpp"

namespace mote::matter {

/// With its mandatory clusters. One that is not known gets only Identify.
void add_device_type(Endpoint& endpoint, Id type);
/// With its mandatory attributes and commands, and what it brings along. One that is not known is empty.
Cluster& add_cluster(Endpoint& endpoint, Id id);
/// One of the standard's optional ones; or null.
Attribute* add_optional(Cluster& target, Id id);

}  // namespace mote::matter
