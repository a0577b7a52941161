// The standard's numbers for clusters and for the attributes that code refers to, and the statuses of interactions.
#pragma once

#include <cstdint>

namespace mote::matter {

using Id = std::uint32_t;
using EndpointNumber = std::uint16_t;

enum class Status : std::uint8_t {
  success = 0x00,
  failure = 0x01,
  unsupported_access = 0x7E,
  unsupported_endpoint = 0x7F,
  invalid_action = 0x80,
  unsupported_command = 0x81,
  invalid_command = 0x85,
  unsupported_attribute = 0x86,
  constraint_error = 0x87,
  unsupported_write = 0x88,
  resource_exhausted = 0x89,
  not_found = 0x8B,
  invalid_data_type = 0x8D,
  data_version_mismatch = 0x92,
  timeout = 0x94,
  unsupported_cluster = 0xC3,
  needs_timed_interaction = 0xC6,
  paths_exhausted = 0xC8,
  timed_request_mismatch = 0xC9,
  failsafe_required = 0xCA,
};

enum class Privilege : std::uint8_t { none, view, proxy_view, operate, manage, administer };

/// The member of a struct that names its fabric.
inline constexpr int fabric_tag = 254;

namespace cluster {
inline constexpr Id identify = 0x03, groups = 0x04, on_off = 0x06, level = 0x08, descriptor = 0x1D,
                    access_control = 0x1F, basic_information = 0x28, power_source = 0x2F, general_commissioning = 0x30,
                    network_commissioning = 0x31, general_diagnostics = 0x33, bridged_information = 0x39,
                    generic_switch = 0x3B, administrator_commissioning = 0x3C, operational_credentials = 0x3E,
                    group_keys = 0x3F, boolean_state = 0x45, air_quality = 0x5B, scenes = 0x62, power = 0x90,
                    energy = 0x91, power_topology = 0x9C, window = 0x102, fan = 0x202, colour = 0x300,
                    illuminance = 0x400, temperature = 0x402, pressure = 0x403, flow = 0x404, humidity = 0x405,
                    occupancy = 0x406, carbon_dioxide = 0x40D, nitrogen_dioxide = 0x413, pm25 = 0x42A, pm1 = 0x42C,
                    pm10 = 0x42D, volatile_compounds = 0x42E;
}

namespace global {
inline constexpr Id generated_commands = 0xFFF8, accepted_commands = 0xFFF9, attribute_list = 0xFFFB,
                    feature_map = 0xFFFC, revision = 0xFFFD;
}
namespace descriptor {
inline constexpr Id device_types = 0, servers = 1, clients = 2, parts = 3;
}
namespace information {
inline constexpr Id label = 5, location = 6, reachable = 0x11, unique_id = 0x12;
}
namespace on_off {
inline constexpr Id state = 0, global_scene = 0x4000, on_time = 0x4001, off_wait_time = 0x4002, start_up = 0x4003;
}
namespace level {
inline constexpr Id current = 0, remaining = 1, least = 2, most = 3, options = 0x0F, on_level = 0x11, start_up = 0x4000;
}
namespace colour {
inline constexpr Id hue = 0, saturation = 1, remaining = 2, x = 3, y = 4, mireds = 7, mode = 8, options = 0x0F,
                    primaries = 0x10, enhanced_mode = 0x4001, capabilities = 0x400A, least_mireds = 0x400B,
                    most_mireds = 0x400C, coupled_mireds = 0x400D, start_up = 0x4010;
enum Feature : std::uint8_t { has_hue = 0x01, has_xy = 0x08, has_temperature = 0x10 };
}  // namespace colour
namespace fan {
inline constexpr Id mode = 0, sequence = 1, setting = 2, current = 3;
}
namespace window {
inline constexpr Id type = 0, configuration = 7, motion = 0x0A, target = 0x0B, product = 0x0D, position = 0x0E,
                    mode = 0x17;
}
namespace power {
inline constexpr Id mode = 0, type_count = 1, accuracy = 2, voltage = 4, current = 5, active = 8, frequency = 0x0E;
}

namespace device_type {
inline constexpr Id aggregator = 0x0E, power_source = 0x11, bridged_node = 0x13, root_node = 0x16,
                    temperature_light = 0x10C, electrical_sensor = 0x510;
}

}  // namespace mote::matter
