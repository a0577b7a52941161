// What a user sees of pairing: the codes, the page /mt, and the console commands.
#pragma once

#include "pairing/page.hpp"
#include "runtime/hub.hpp"

namespace mote::matter {

inline constexpr std::size_t longest_name = 32;

/// For the log. In a terminal it has the QR code drawn.
std::string invitation(const Onboarding& onboarding);

class Administration {
 public:
  explicit Administration(Hub& hub);

  /// For when services have changed.
  void follow_server() { routes_.follow(); }

 private:
  // These throw a Failure.
  void open();
  void close();
  /// The index of a fabric, or `all`.
  void remove(const std::string& which);

  [[nodiscard]] bool takes_own_code() const;
  [[nodiscard]] std::string status() const;
  [[nodiscard]] std::string page() const;
  void take_form(const Page::Form& form);

  Hub& hub_;
  std::list<ConsoleCommand> commands_;
  Routes routes_;
};

}  // namespace mote::matter
