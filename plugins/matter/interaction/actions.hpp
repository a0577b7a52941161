// Writes and commands, which may be timed (Core, 8.7 and 8.8).
#pragma once

#include "interaction/protocol.hpp"

namespace mote::matter {

/// Calls `done` once programs have dealt with the commands that they have heard of so far, with whether they did so
/// without a fault.
using AwaitPrograms = std::function<void(std::function<void(bool)> done)>;

/// For an exchange that begins with one of these three requests.
std::unique_ptr<Conversation> converse_of_actions(Node& node, const AwaitPrograms& await_programs);

/// With all checks. Gives the response's fields, if it has any, and throws a Refusal.
Value invoke(Node& node, Subject& subject, Session* session, EndpointNumber endpoint, Id cluster, Id command,
             const Value& fields, bool is_timed);
/// Likewise, without the check of access.
void write(Node& node, const Subject& subject, EndpointNumber endpoint, Id cluster, Id attribute, const Value& value,
           bool appends);

}  // namespace mote::matter
