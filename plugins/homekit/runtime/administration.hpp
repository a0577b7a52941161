// What a user sees of pairing: the page /hk, and the console commands.
#pragma once

#include "mote/cpp/commands.hpp"
#include "pairing/page.hpp"
#include "runtime/hub.hpp"

namespace mote::homekit {

class Administration {
 public:
  explicit Administration(Hub& hub);

  /// For when services have changed.
  void follow_server() { routes_.follow(); }

 private:
  [[nodiscard]] std::string status() const;
  [[nodiscard]] std::string page() const;
  [[nodiscard]] std::string accessory_rows() const;
  void take_form(const Page::Form& form);

  Hub& hub_;
  std::list<ConsoleCommand> commands_;
  Routes routes_;
};

}  // namespace mote::homekit
