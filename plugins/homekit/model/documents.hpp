// Accessories and characteristics as JSON.
#pragma once

#include "model/bridge.hpp"

namespace mote::homekit {

enum class Values : std::uint8_t { all, fixed };

/// With the values as they were last sampled.
std::string accessories_json(const Bridge& bridge, Values values);
std::string value_json(const Characteristic& characteristic);
void add_details(JsonObject& object, const Trait& trait, Details details);

/// With its `aid` and `iid`.
JsonObject entry_for(Address address);
std::string characteristics_json(const std::vector<JsonObject>& entries);
inline std::string status_json(Status status) { return concat("{\"status\":", static_cast<int>(status), "}"); }

std::string json_list(const std::vector<JsonObject>& objects);

}  // namespace mote::homekit
