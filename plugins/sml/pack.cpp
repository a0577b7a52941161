#include <openssl/crypto.h>

#include "builtins.hpp"
#include "commands.hpp"
#include "sim/steps.hpp"
#include "survey/survey.hpp"

namespace mote::sml {
namespace {

constexpr std::int64_t second = 1'000'000;

constexpr auto settings = std::array{
    setting("descriptor", MOTE_SETTING_PATH, nullptr, "A file to read in place of the programs' `/sml_meter.def`."),
    setting("variables.*", MOTE_SETTING_TEXT, nullptr,
            "What stands for `%NAME%` in it, unless a program has such a global."),
    setting("reply_time", MOTE_SETTING_DURATION, "1s",
            "How long a Modbus or Kamstrup meter may take to start its reply.", 1000, 60 * second),
    setting("silence", MOTE_SETTING_DURATION, "30s",
            "How long a meter may give no good frame, beyond two rounds of its requests, before that is logged.",
            second, 86'400 * second),
    setting("max_age", MOTE_SETTING_DURATION, "0",
            "How long a value stays in telemetry without a new reading; or 0 for ever.", 0, 365 * 86'400 * second),
};

class State : public Driver {
 public:
  explicit State(Host table) : Driver(table), words_(table) { offer_steps(words_, *this); }

 private:
  scenario::Words words_;
  std::list<AddedCommand> commands_ = add_commands(*this);
  Survey survey_{*this};
};

}  // namespace
}  // namespace mote::sml

const mote_pack* mote_describe_pack() {
  using namespace mote::sml;
  // OpenSSL's first user decides whether it cleans up at exit, when a thread of the pack net may still be inside it.
  ::OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  static const mote::Pack<State, Program> pack(
      {.name = "sml", .version = MOTE_VERSION, .required_packs = "device, fs, gpio"}, {meter_builtins()}, settings);
  return pack.description();
}
