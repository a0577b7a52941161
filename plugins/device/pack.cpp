#include "builtins.hpp"

const mote_pack* mote_describe_pack() {
  using namespace mote::device;
  static const mote::Pack<> pack({.name = "device", .version = MOTE_VERSION}, {log_builtins(), clock_builtins()});
  return pack.description();
}
