#include "builtins.hpp"
#include "state.hpp"

namespace {

constexpr auto settings = std::array{
    mote::setting("loop_period", MOTE_SETTING_DURATION, "1ms", "How often EveryLoop runs.", 100, 60'000'000),
    mote::setting("shares.entries", MOTE_SETTING_INTEGER, "256", "How many entries the share table holds.", 1, 65536),
    mote::setting("shares.text", MOTE_SETTING_SIZE, "4kB", "The length to which a shared text is cut.", 1, 1 << 20),
};

}  // namespace

const mote_pack* mote_describe_pack() {
  using namespace mote::standard;
  static const mote::Pack<Common, Program> pack(
      {.name = "std", .version = MOTE_VERSION},
      {output_builtins(), string_builtins(), parsing_builtins(), json_builtins(), math_builtins(), array_builtins(),
       timing_builtins(), calendar_builtins(), callback_builtins(), task_builtins(), variable_builtins(),
       share_builtins(), export_builtins()},
      settings);
  return pack.description();
}
