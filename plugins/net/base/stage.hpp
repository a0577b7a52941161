// What a scenario has put in place of the network, and what it sees of that.
#pragma once

#include <deque>
#include <map>

#include "mote/cpp/host.hpp"
#include "mote/cpp/transcript.hpp"

namespace mote::net {

struct CannedReply {
  std::string url;   // perhaps with a * at its end
  int status = 200;  // or 0 for a server that cannot be reached
  std::string body{};
  Duration delay{};
};

/// The far end of a TCP connection, or of datagrams.
struct Peer {
  bool is_down = false;
  std::deque<std::string> waiting;  // for a program
  scenario::Transcript sent;        // by programs
  /// What is connected to it now, and how that is told of a change.
  const void* connection = nullptr;
  std::function<void()> on_change;

  void notify() const {
    if (connection != nullptr) std::function{on_change}();
  }
};

struct Stage {
  /// The latest last.
  std::vector<CannedReply> replies;
  scenario::Transcript requests;
  scenario::Transcript mails;
  /// By "host:port"; or by the port alone for a program's own.
  std::map<std::string, Peer> tcp;
  std::map<std::string, Peer> udp;
};

}  // namespace mote::net
