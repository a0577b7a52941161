// The console commands WebSend and SendMail.
#pragma once

#include "net.hpp"

namespace mote::net {

std::list<AddedCommand> add_commands(Net& net);

}  // namespace mote::net
