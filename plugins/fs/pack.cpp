#include "builtins.hpp"
#include "handles.hpp"
#include "service.hpp"

const mote_pack* mote_describe_pack() {
  using namespace mote::fs;
  static const mote::Pack<Service, Handles> pack(
      {.name = "fs", .version = MOTE_VERSION},
      {stream_builtins(), folder_builtins(), text_builtins(), log_builtins(), series_builtins()});
  return pack.description();
}
