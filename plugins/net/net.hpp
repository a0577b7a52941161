// What the pack keeps for one runtime.
#pragma once

#include "curl/http.hpp"
#include "curl/mail.hpp"
#include "curl/service.hpp"
#include "mdns/responder.hpp"
#include "mqtt/presence.hpp"
#include "streams/service.hpp"
#include "udp/service.hpp"
#include "udp/sharing.hpp"

namespace mote::net {

/// The firmware's limit for a connection to be made.
inline constexpr Duration usual_connect_limit = std::chrono::seconds(2);

struct Net : PackState {
  explicit Net(Host table) : host(table) {
    if (const auto address = host.setting("bind"); address && !Address::parse(*address))
      throw BadSetting("bind", "must be an address in numbers, such as 127.0.0.1");
    if (mqtt.has_broker()) presence.emplace(host, mqtt);
  }

  Host host;
  Facts facts{host};
  Stage stage;
  Errands errands{host};
  Reach reach{host, errands};
  Transfers transfers{host, reach, errands};
  Http http{host, reach, transfers, stage};
  FetchService fetch{host, http};
  Postman postman{host, reach, transfers, stage};
  Client mqtt{host, errands, reach};
  std::optional<Presence> presence;
  Sharing sharing{host, reach, stage};
  MulticastService multicast{host, reach};
  TcpService tcp{host, reach, stage};
  mdns::Responder responder{host};
};

}  // namespace mote::net
