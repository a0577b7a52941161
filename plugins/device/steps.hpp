// What the pack adds to scenarios. docs/testing.md describes each word.
#pragma once

#include "device.hpp"
#include "mote/cpp/steps.hpp"

namespace mote::device {

class Steps {
 public:
  explicit Steps(Device& device);

 private:
  std::unique_ptr<scenario::Step> set_sensors(const mote_node& value);

  Device& device_;
  std::map<std::string, Texts> readings_;  // by sensor and name, as JSON
  scenario::Words words_;
};

}  // namespace mote::device
