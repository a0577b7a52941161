// What all interactions share (Core, chapter 10).
#pragma once

#include "model/node.hpp"
#include "security/handshakes.hpp"

namespace mote::matter {

enum Interaction : std::uint8_t {
  status_response = 1,
  read_request,
  subscribe_request,
  subscribe_response,
  report_data,
  write_request,
  write_response,
  invoke_request,
  invoke_response,
  timed_request,
};

inline void send(Exchange& exchange, Interaction opcode, Value content) {
  constexpr int revision_tag = 255;
  exchange.send(Protocol::interaction, opcode, content.add(revision_tag, interaction_revision).encode());
}

inline void refuse(Exchange& exchange, Status status) {
  send(exchange, status_response, structure({{0, status}}));
  exchange.close();
}

inline Value status_of(const Refusal& refusal) { return structure({{0, refusal.status}, {1, refusal.cluster_status}}); }

inline Value attribute_path(EndpointNumber endpoint, Id cluster, Id attribute, bool appends = false) {
  return list({{2, endpoint}, {3, cluster}, {4, attribute}, {5, appends ? null() : Value()}});
}

}  // namespace mote::matter
