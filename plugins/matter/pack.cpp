#include <openssl/crypto.h>

#include "runtime/administration.hpp"
#include "runtime/constants.hpp"
#include "runtime/steps.hpp"

namespace mote::matter {
namespace {

constexpr auto settings = std::array{
    setting("passcode", MOTE_SETTING_INTEGER, nullptr, "Without it, a random one that is kept.", 1, 99'999'998),
    setting("discriminator", MOTE_SETTING_INTEGER, nullptr, "Likewise.", 0, 4095),
    setting("port", MOTE_SETTING_INTEGER, nullptr, "For UDP. Without it 5540, or any other if that is taken.", 0,
            65535),
    setting("window", MOTE_SETTING_DURATION, "15m",
            "How long the code is taken, from a start without a controller or from `MatterOpen`.", 1'000'000,
            172'800'000'000),
    setting("aggregator", MOTE_SETTING_INTEGER, "254",
            "The endpoint of a bridge itself. Google Home is reported to need 1.", 1, 254),
    setting("attestation.dac", MOTE_SETTING_PATH, nullptr,
            "The device's certificate, which has its vendor and product. Without these four, mote makes its own."),
    setting("attestation.key", MOTE_SETTING_PATH, nullptr, "Its private key."),
    setting("attestation.pai", MOTE_SETTING_PATH, nullptr, "Its issuer's certificate."),
    setting("attestation.declaration", MOTE_SETTING_PATH, nullptr, "The certification declaration."),
};

class State : public Hub {
 public:
  explicit State(Host table) : Hub(table) { offer_steps(words_, stack.node); }

  void services_changed() override { administration_.follow_server(); }

 private:
  Administration administration_{*this};
  scenario::Words words_{host};
};

}  // namespace
}  // namespace mote::matter

const mote_pack* mote_describe_pack() {
  using namespace mote::matter;
  // OpenSSL's first user decides whether it cleans up at exit, when a thread of the pack net may still be inside it.
  ::OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  static const mote::Pack<State, Program> pack(
      {.name = "matter", .version = MOTE_VERSION, .required_packs = "device, net"}, {matter_builtins(), constants},
      settings);
  return pack.description();
}
