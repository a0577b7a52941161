#include "builtins/builtins.hpp"

const mote_pack* mote_describe_pack() {
  using namespace mote::scripter;
  static const mote::Pack<Scripts, Running> pack(
      {.name = "scripter", .version = MOTE_VERSION, .required_packs = "device"},
      {array_builtins(), chart_builtins(), code_builtins(), control_builtins(), device_builtins(), file_builtins(),
       math_builtins(), mqtt_builtins(), text_builtins()});
  return pack.description();
}
