// Accepts connections and gives them their turns. They have a poller of their own, so that the runtime's loop watches
// one descriptor however many there are.
#pragma once

#include <list>

#include "http/connection.hpp"

namespace mote::web {

class Server {
 public:
  explicit Server(Host host);

  /// See Connection for `admit`.
  void serve(Descriptor listener, Handler admit);

 private:
  struct Port {
    Port(Server& server, Descriptor listener, Handler handler);

    Descriptor socket;
    Handler admit;
    Watch watch;
  };

  void accept(Port& port);
  /// Closes the connection that has been silent longest. False if each awaits its response.
  bool make_room();
  void give_turns() const;
  void sweep();

  Surroundings surroundings_;
  std::size_t most_connections_;
  std::list<Port> ports_;
  std::list<Connection> connections_;
  Watch watch_;
  Timer sweeper_;
  bool is_sweeping_ = false;
};

}  // namespace mote::web
