// The prompt over TCP. Clients edit their lines themselves, as telnet's do unless they are told otherwise.
#pragma once

#include <list>

#include "mote/cpp/descriptor.hpp"
#include "terminals/terminal.hpp"

namespace mote::bitlash {

class TelnetServer {
 public:
  /// Throws BadSetting.
  TelnetServer(Shell& shell, const std::string& address);

 private:
  class Client;

  void accept();

  Shell& shell_;
  std::optional<std::string> password_;
  Descriptor socket_;
  Watch watch_;
  Timer lifeline_;
  std::list<std::shared_ptr<Client>> clients_;
};

}  // namespace mote::bitlash
