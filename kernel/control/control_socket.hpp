// The Unix socket in a daemon's data folder. A client sends lines, and gets one line back for each that is not empty.
#pragma once

#include <list>

#include "kernel/control/session.hpp"

namespace mote {

/// Makes the data folder that of one daemon, for as long as it lives.
class ControlSocket {
 public:
  /// Throws an Error.
  explicit ControlSocket(const std::string& data_folder);
  ControlSocket(const ControlSocket&) = delete;
  ControlSocket& operator=(const ControlSocket&) = delete;
  ~ControlSocket();

  [[nodiscard]] int descriptor() const { return socket_.get(); }

  /// Sends one command to the daemon of that folder, and returns its reply. Throws an Error.
  static std::string ask(const std::string& data_folder, const std::string& command);

 private:
  Descriptor folder_;
  Descriptor lock_;
  Descriptor socket_;
};

class ControlServer {
 public:
  ControlServer(Runtime& runtime, const ControlSocket& socket);
  ControlServer(const ControlServer&) = delete;
  ControlServer& operator=(const ControlServer&) = delete;
  ~ControlServer() { runtime_.release(this); }

 private:
  void listen();
  void accept();

  Runtime& runtime_;
  int socket_;
  mote_id watch_ = 0;
  std::list<Session> sessions_;  // the oldest first
};

}  // namespace mote
