// The variables that devices share by multicast.
#pragma once

#include <set>

#include "mote/cpp/device.hpp"
#include "udp/socket.hpp"
#include "udp/wire.hpp"

namespace mote::net {

class Sharer;

/// In virtual time they pass only between the runtime's own programs, or a day's values would flood the network.
class Sharing {
 public:
  static constexpr int port = 1999;

  struct Entry {
    Variable variable;
    std::uint64_t serial = 0;  // 0 until one has come
  };

  Sharing(Host host, const Reach& reach, Stage& stage) : host_(host), reach_(reach), stage_(stage) {}

  /// Joins the group, if it has not.
  void open();
  /// The latest of that name, which is kept from now on.
  const Entry& find(const std::string& name);
  void send(const Variable& variable, const Sharer* sender);

 private:
  friend class Sharer;

  void open_sockets();
  void read();
  void take(const Variable& variable, const Sharer* sender);
  /// Logs it, unless it is the same as the last.
  void report(const std::string& problem);

  Host host_;
  const Reach& reach_;
  Stage& stage_;
  std::vector<Sharer*> sharers_;
  std::map<std::string, Entry> entries_;
  std::uint64_t last_serial_ = 0;
  std::string problem_;
  Descriptor receiver_;
  Descriptor sender_;
  Address own_;  // that the sender's datagrams come from
  std::optional<Watch> watch_;
  std::optional<Listener> listener_;
};

/// One program's `global` variables, and its UdpCall.
class Sharer {
 public:
  Sharer(Sharing& sharing, const Slot& slot);
  Sharer(const Sharer&) = delete;
  Sharer& operator=(const Sharer&) = delete;
  ~Sharer();

  void global_written(std::int32_t number);
  /// Whether a value has come since the last call.
  bool is_fresh(const std::string& name);

 private:
  friend class Sharing;

  void find_globals();
  void send_global(std::int32_t number);
  void receive(const Variable& variable);

  Sharing& sharing_;
  Slot slot_;
  std::map<std::string, std::int32_t> globals_;
  std::map<std::string, std::uint64_t> seen_;
  std::set<std::int32_t> written_arrays_;
  std::optional<std::int32_t> callback_;
  int calls_waiting_ = 0;
  std::optional<Lifeline> lifeline_;
  Timer first_turn_;
  Timer array_timer_;
};

}  // namespace mote::net
