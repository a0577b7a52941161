#pragma once

#include <chrono>

namespace mote::device {

struct Daylight {
  std::chrono::sys_seconds sunrise;
  std::chrono::sys_seconds sunset;
  bool is_endless = false;  // in a polar night instead, both are at noon
};

/// Around the solar noon that is nearest to a time. Degrees are north and east.
Daylight daylight_around(std::chrono::sys_seconds time, double latitude, double longitude);

}  // namespace mote::device
