// The text that hkInit takes, which is the firmware's: a line `>h CODE`, and `name,category,option,variable,...` for
// each accessory.
#pragma once

#include <vector>

#include "wire/octets.hpp"

namespace mote::homekit {

struct BridgeDescriptor {
  struct Line {
    std::string name;
    std::int32_t type;
    /// An empty name leaves that variable out.
    std::vector<std::string> variables;
  };

  /// Throws a Failure.
  static BridgeDescriptor parse(View text);

  /// Or "".
  std::string code;
  std::vector<Line> lines;
};

}  // namespace mote::homekit
