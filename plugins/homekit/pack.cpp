#include <openssl/crypto.h>

#include "runtime/administration.hpp"
#include "runtime/program.hpp"
#include "runtime/steps.hpp"

namespace mote::homekit {
namespace {

constexpr auto settings = std::array{
    setting("code", MOTE_SETTING_TEXT, nullptr,
            "The setup code, as XXX-XX-XXX. Without it the program's, or else a random one that is kept."),
    setting("port", MOTE_SETTING_INTEGER, nullptr, "For TCP. Without it any, which controllers learn by mDNS.", 0,
            65535),
};

class State : public Hub {
 public:
  explicit State(Host table) : Hub(table) { offer_steps(words_, server.bridge); }

  void services_changed() override { administration_.follow_server(); }

 private:
  Administration administration_{*this};
  scenario::Words words_{host};
};

}  // namespace
}  // namespace mote::homekit

const mote_pack* mote_describe_pack() {
  using namespace mote::homekit;
  // OpenSSL's first user decides whether it cleans up at exit, when a thread of the pack net may still be inside it.
  ::OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  static const mote::Pack<State, Program> pack(
      {.name = "homekit", .version = MOTE_VERSION, .required_packs = "device, net"}, {homekit_builtins()}, settings);
  return pack.description();
}
