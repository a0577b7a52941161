// The clusters of endpoint 0.
#pragma once

#include "clusters/clusters.hpp"
#include "crypto/attestation.hpp"
#include "security/commissioning.hpp"

namespace mote::matter {

struct Product {
  std::string name;
  std::string version;
  Attestation attestation;
};

/// What they work on.
struct Root {
  Endpoint& endpoint;
  const Product& product;
  Sessions& sessions;
  Commissioning& commissioning;
};

/// Basic Information, Network Commissioning and General Diagnostics.
void add_information(const Root& root);
void add_access_control(const Root& root);
/// General Commissioning and Administrator Commissioning.
void add_commissioning(const Root& root);
void add_credentials(const Root& root);

/// Tells of an entry that has been added to a fabric's access control list.
void announce_entry(Endpoint& root, const Subject& administrator, const Value& entry);
/// For when the window or the fabrics have changed.
void refresh_root(Node& node);

}  // namespace mote::matter
