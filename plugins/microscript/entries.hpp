// What the payloads of MQTT messages mean to `onmqtt` and `onlora`.
#pragma once

#include "number.hpp"

namespace mote::microscript {

/// The `msg_` variables.
struct Message {
  static Message parse(std::string_view payload);

  /// One without a value keeps the earlier.
  void follow_with(const Message& next);

  bool is_on = false;
  bool is_off = false;
  bool is_number = false;
  Number value = make_value(0);
};

struct Entry {
  [[nodiscard]] bool is_for(std::string_view label) const;

  std::string key;
  Message message;
};

/// Of an attribute update from ThingsBoard, or its reply to a request for attributes.
std::vector<Entry> attribute_entries(std::string_view json);
/// Of an uplink from ChirpStack or The Things Stack: the fields that its codec has decoded, or else its bytes.
std::vector<Entry> uplink_entries(std::string_view json);

/// MQTT 3.1.1, section 4.7.
bool topic_matches(std::string_view filter, std::string_view topic);

}  // namespace mote::microscript
