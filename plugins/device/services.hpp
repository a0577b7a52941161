// The device as other packs see it: mote/services/device.h, sensors.h and zone.h.
#pragma once

#include "device.hpp"
#include "mote/services/sensors.h"
#include "mote/services/zone.h"

namespace mote::device {

struct Services {
  explicit Services(Device& shared);

  Device& device;
  std::string last_rows;
  std::string last_fact;
  mote_device device_table;
  mote_sensors sensors_table;
  mote_zone zone_table;
};

}  // namespace mote::device
