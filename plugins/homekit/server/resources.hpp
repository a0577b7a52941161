// What answers each kind of request, at once or later. These throw Malformed before they have changed anything.
#pragma once

#include "server/session.hpp"

namespace mote::homekit {

void set_up_pairing(Session& session, const Request& request);
void verify_pairing(Session& session, const Request& request);
void administer_pairings(Session& session, const Request& request);

void identify_bridge(Session& session, const Request& request);
void list_accessories(Session& session, const Request& request);
void read_characteristics(Session& session, const Request& request);
void write_characteristics(Session& session, const Request& request);
void prepare_write(Session& session, const Request& request);

}  // namespace mote::homekit
