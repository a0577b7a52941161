#include "model/profiles.hpp"

#include <array>
#include <cmath>

namespace mote::homekit {
namespace {

using Format = Trait::Format;
using Member = Profile::Member;

constexpr int sensed = Trait::readable | Trait::notifies;
constexpr int controlled = sensed | Trait::writable;
constexpr Trait on{"On", "25", Format::boolean, controlled};

// The standard's range of 0 to 100 degrees may be widened, and holds neither a frost nor an oven.
constexpr std::array temperature{
    Member{{"CurrentTemperature", "11", Format::real, sensed, -270, 1000, "celsius", 10}, 0}};
constexpr std::array humidity{Member{{"CurrentRelativeHumidity", "10", Format::real, sensed, 0, 100, "percentage"}, 0}};
constexpr std::array light_sensor{
    Member{{"CurrentAmbientLightLevel", "6B", Format::real, sensed, 0.0001F, 100'000, "lux", 0}, 0}};
constexpr std::array battery{Member{{"BatteryLevel", "68", Format::byte, sensed, 0, 100, "percentage"}, 0},
                             Member{{"StatusLowBattery", "79", Format::byte, sensed}, 1},
                             Member{{"ChargingState", "8F", Format::byte, sensed, 0, 2}, 2}};
constexpr std::array contact{Member{{"ContactSensorState", "6A", Format::byte, sensed}, 0}};
constexpr std::array plain_switch{Member{on, 0}};
constexpr std::array outlet{Member{on, 0}, Member{{"OutletInUse", "26", Format::boolean, sensed}, 0}};
constexpr std::array light{Member{on, 0},
                           Member{{"Hue", "13", Format::real, controlled, 0, 360, "arcdegrees"}, 1, false},
                           Member{{"Saturation", "2F", Format::real, controlled, 0, 100, "percentage"}, 2, false},
                           Member{{"Brightness", "8", Format::integer, controlled, 0, 100, "percentage"}, 3, false}};

/// In the order of their numbers.
constexpr auto profiles = std::to_array<Profile>({{"8A", temperature},
                                                  {"82", humidity},
                                                  {"84", light_sensor},
                                                  {"96", battery},
                                                  {"80", contact},
                                                  {"49", plain_switch},
                                                  {"47", outlet},
                                                  {"43", light}});

}  // namespace

float Trait::nearest(float value) const {
  if (format == Format::boolean) return value != 0 ? 1 : 0;
  value = std::clamp(value, least, most);
  if (steps_per_unit != 0) value = std::round(value * steps_per_unit) / steps_per_unit;
  return value == 0 ? 0 : value;  // never -0
}

const Profile* profile_of(std::int32_t type) {
  return type >= accessory_type::temperature && type <= accessory_type::light ? &profiles.at(type - 1) : nullptr;
}

}  // namespace mote::homekit
