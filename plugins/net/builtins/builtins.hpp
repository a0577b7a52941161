#pragma once

#include "mote/pack.hpp"

namespace mote::net {

BuiltinTable ftp_builtins();
BuiltinTable http_builtins();
BuiltinTable mail_builtins();
BuiltinTable mdns_builtins();
BuiltinTable mqtt_builtins();
BuiltinTable powerwall_builtins();
BuiltinTable tcp_builtins();
BuiltinTable udp_builtins();

}  // namespace mote::net
