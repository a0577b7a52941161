#include "builtins.hpp"

const mote_pack* mote_describe_pack() {
  static const mote::Pack<> pack({.name = "display", .version = MOTE_VERSION}, {mote::display::colour_builtins()});
  return pack.description();
}
