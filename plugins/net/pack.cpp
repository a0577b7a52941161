#include <mosquitto.h>
#include <openssl/crypto.h>

#include "builtins/builtins.hpp"
#include "commands.hpp"
#include "mote/cpp/libraries.hpp"
#include "program.hpp"
#include "settings.hpp"
#include "steps.hpp"

namespace mote::net {
namespace {

class State : public Net {
 public:
  explicit State(Host table) : Net(table), words_(table), commands_(add_commands(*this)) { offer_steps(words_, *this); }

 private:
  scenario::Words words_;
  std::list<AddedCommand> commands_;
};

}  // namespace
}  // namespace mote::net

const mote_pack* mote_describe_pack() {
  using namespace mote::net;
  // These libraries are never cleaned up, for an errand may still be inside them, even when the process ends.
  ::OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  mote::keep_loaded(&::curl_global_init);
  mote::keep_loaded(&::mosquitto_lib_init);
  static const mote::Pack<State, Program> pack(
      {.name = "net", .version = MOTE_VERSION, .required_packs = "device", .flags = MOTE_PACK_SHARES_GLOBALS},
      {mqtt_builtins(), http_builtins(), mail_builtins(), powerwall_builtins(), tcp_builtins(), udp_builtins(),
       mdns_builtins(), ftp_builtins()},
      declared_settings());
  return pack.description();
}
