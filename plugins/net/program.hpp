// What the pack keeps for one program, and what its builtins share.
#pragma once

#include "ftp/session.hpp"
#include "mote/cpp/suspension.hpp"
#include "mote/services/files.h"
#include "mqtt/inbox.hpp"
#include "net.hpp"
#include "streams/server.hpp"

namespace mote::net {

/// What is to replace a file. Unless it is kept, the file stays as it was.
struct Download {
  Download(Host runtime, int descriptor) : host(runtime), draft(descriptor) {}
  Download(const Download&) = delete;
  Download& operator=(const Download&) = delete;
  ~Download() { end(false); }

  /// False once there is a problem.
  bool append(std::string_view bytes);
  /// Gives the problem, or "".
  std::string end(bool keeps);

  Host host;
  Descriptor draft;
  std::int64_t size = 0;
  std::string problem;
};

struct Powerwall {
  std::string host;
  std::string login;  // the body of its request
  std::string token;
  std::vector<std::string> serial_numbers;
  std::map<std::int32_t, std::string> bindings;  // by global
  std::string response;
};

struct Program : SlotState {
  Program(const Slot& own, Net& shared)
      : net(shared), slot(own), inbox(own, shared.mqtt), sharer(shared.sharing, own) {}
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() override;

  void ready() override { inbox.open(); }
  void global_written(std::int32_t global) override { sharer.global_written(global); }

  /// Only the caller waits. The builtin's own result is then ignored.
  [[nodiscard]] Suspension suspend(Call call) const {
    return Suspension(call, net.host.is_sealed() ? MOTE_VIRTUAL_WAIT : 0);
  }
  /// In virtual time, a loop that waits for input counts as waiting. The builtin may then be called again, so it must
  /// have had no effect.
  static void note_polling(Call call) { call.poll_clock(std::chrono::milliseconds(1)); }
  /// Throws a Failure if the program may not have the pack fs.
  [[nodiscard]] const mote_files& files() const;
  /// Only the program keeps it, so it ends with that. Throws a Failure.
  std::weak_ptr<Download> begin_download(std::string_view path);
  /// `done` gets the download's problem or "", unless the program has ended first.
  void end_download(const std::weak_ptr<Download>& wanted, bool is_complete,
                    const std::function<void(const std::string&)>& done);
  /// Only a scenario can take the network away.
  [[nodiscard]] bool is_offline() const { return net.host.is_sealed() && net.facts.number("Network") == 0; }
  /// To a server, or to a scenario's peer.
  [[nodiscard]] std::unique_ptr<Stream> connect(const std::string& host, int port, bool has_tls) const;
  /// The program that a continuation is called for.
  static Program& of(Call call) { return static_cast<Program&>(*static_cast<SlotState*>(call.raw()->slot_state)); }

  struct Tcp {
    struct Client {
      std::unique_ptr<Stream> stream;
      StreamState last_end = StreamState::connecting;  // while there is no stream
    };

    std::array<Client, 8> clients;
    std::size_t selected = 0;
    /// By caller, for those that have waited: others may have selected another client meanwhile.
    std::map<mote_id, std::size_t> selections;
    std::optional<Server> server;
    std::unique_ptr<Stream> tls;
  };

  struct Udp {
    int port = 0;
    std::optional<Address> group;
    Descriptor socket;
    std::optional<Address> sender;  // of the last datagram
    std::optional<Lifeline> lifeline;
    std::optional<Listener> listener;
  };

  struct Letter {
    std::optional<std::string> body;
    std::vector<std::string> paths;
    std::vector<Attachment> pictures;
  };

  Net& net;
  Slot slot;
  Inbox inbox;
  Sharer sharer;
  Duration connect_limit = usual_connect_limit;
  std::vector<std::string> headers;  // for the next request
  std::list<std::shared_ptr<Download>> downloads;
  Tcp tcp;
  Udp udp;
  Letter letter;
  std::unique_ptr<ftp::Session> ftp;
  std::shared_ptr<Powerwall> powerwall = std::make_shared<Powerwall>();
  std::map<std::string, mote_id> services;  // of mDNS, by host and type
  std::optional<Lifeline> announcing;
};

}  // namespace mote::net
