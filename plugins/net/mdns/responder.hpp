// The runtime's one responder for multicast DNS. The sections that comments name are those of RFC 6762.
#pragma once

#include <random>

#include "mdns/service.hpp"
#include "mote/cpp/device.hpp"
#include "mote/services/mdns.h"
#include "udp/socket.hpp"

namespace mote::net::mdns {

/// It shares the port with any other responder, has host names of its own, and announces nothing in virtual time.
class Responder {
 public:
  explicit Responder(Host host);
  Responder(const Responder&) = delete;
  Responder& operator=(const Responder&) = delete;
  ~Responder();

  /// Throws a Failure.
  mote_id add(Service service);
  void set_texts(mote_id id, std::vector<std::string> texts);
  void remove(mote_id id);

 private:
  /// One interface in one family.
  struct Channel {
    Address group;
    std::vector<std::string> addresses;  // of the interface, in both families
    Descriptor socket;
    std::optional<Watch> watch;
    std::map<std::string, Duration> last_sent;  // by record
  };

  struct Entry {
    static constexpr int probe_count = 3;
    [[nodiscard]] bool is_probing() const { return step <= probe_count; }

    Service service;
    int step = 0;  // the probes and announcements that have been sent
    std::string logged;
    std::optional<Timer> timer;
  };

  void open_channels();
  void restart(Entry& entry, Duration pause);
  void advance(Entry& entry);
  [[nodiscard]] std::vector<Record> records_on(const Channel& channel) const;
  static void multicast(Channel& channel, const Message& message, Duration now);
  void read(Channel& channel);
  void answer(Channel& channel, const Message& query, const Address& sender);
  void defer_to_probe(const Message& query);
  void look_for_conflicts(const Message& response);
  [[nodiscard]] std::vector<std::string> all_addresses() const;

  Host host_;
  mote_id last_id_ = 0;
  std::map<mote_id, Entry> entries_;
  std::list<Channel> channels_;
  std::optional<Agenda> replies_;  // which point into the channels
  std::optional<Listener> listener_;
  std::minstd_rand random_;
  mote_mdns table_;
};

}  // namespace mote::net::mdns
