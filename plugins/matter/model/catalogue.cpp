#include "model/catalogue.hpp"

#include <cmath>

#include "clusters/clusters.hpp"

namespace mote::matter {
namespace {

using cluster::identify, cluster::groups, cluster::scenes, cluster::generic_switch, cluster::boolean_state,
    cluster::occupancy, cluster::air_quality, cluster::illuminance, cluster::temperature, cluster::pressure,
    cluster::flow, cluster::humidity, cluster::carbon_dioxide, cluster::nitrogen_dioxide, cluster::pm1, cluster::pm25,
    cluster::pm10, cluster::volatile_compounds, cluster::power_topology, cluster::power_source;
using Type::boolean, Type::u8, Type::u16, Type::u32, Type::enum8, Type::s16, Type::s64;

struct DeviceRow {
  Id type;
  std::uint16_t revision;
  std::array<Id, 6> clusters;
};

struct ClusterRow {
  Id id;
  std::uint16_t revision;
  std::uint32_t features = 0;
  void (*equip)(Cluster&) = nullptr;
  Id attributes_of = id;
};

struct AttributeRow {
  Id cluster;
  Id id;
  Type type;
  double first;
  std::uint8_t flags = 0;
  Privilege to_write = Privilege::none;
  std::int64_t least = INT64_MIN;
  std::int64_t most = INT64_MAX;
  std::uint32_t feature = 0;  // that it needs
};

constexpr double unknown = NAN;
constexpr std::uint8_t nullable = Attribute::nullable;
constexpr std::uint8_t stored = Attribute::stored;
constexpr std::uint8_t optional = Attribute::optional;
constexpr Privilege fixed = Privilege::none;
constexpr Privilege operate = Privilege::operate;
constexpr Privilege manage = Privilege::manage;

// clang-format off
constexpr auto device_rows = std::to_array<DeviceRow>({
    {0x010A, 3, {identify, groups, scenes, cluster::on_off}},                                   // plug
    {0x0100, 3, {identify, groups, scenes, cluster::on_off}},                                   // light
    {0x0101, 3, {identify, groups, scenes, cluster::on_off, cluster::level}},                   // dimmable light
    {0x010C, 4, {identify, groups, scenes, cluster::on_off, cluster::level, cluster::colour}},  // white light
    {0x010D, 4, {identify, groups, scenes, cluster::on_off, cluster::level, cluster::colour}},  // colour light
    {0x002B, 3, {identify, groups, cluster::fan}},
    {0x0202, 4, {identify, groups, cluster::window}},
    {0x000F, 3, {identify, generic_switch}},
    {0x0302, 2, {identify, temperature}},
    {0x0307, 2, {identify, humidity}},
    {0x0305, 2, {identify, pressure}},
    {0x0306, 2, {identify, flow}},
    {0x0106, 3, {identify, illuminance}},
    {0x0107, 4, {identify, occupancy}},
    {0x0015, 2, {identify, boolean_state}},  // contact
    {0x0043, 1, {identify, boolean_state}},  // water leak
    {0x0044, 1, {identify, boolean_state}},  // rain
    {0x002C, 1, {identify, air_quality}},
    {device_type::electrical_sensor, 1, {cluster::power}},
    {device_type::aggregator, 2, {}},
});

constexpr auto cluster_rows = std::to_array<ClusterRow>({
    {identify,           5, 0x00, equip_identify},
    {groups,             4, 0x00, equip_groups},
    {scenes,             1, 0x00, equip_scenes},
    {cluster::on_off,    6, 0x01, equip_on_off},   // lighting
    {cluster::level,     6, 0x03, equip_level},    // on and off, lighting
    {cluster::colour,    7, 0x19, equip_colour},   // hue and saturation, xy, temperature
    {cluster::fan,       4, 0x00, equip_fan},
    {cluster::window,    5, 0x05, equip_window},   // lift, with its position
    {generic_switch,     2, 0x1E},                 // momentary, with release, long and multiple presses
    {boolean_state,      1, 0x00, equip_boolean_state},
    {occupancy,          5, 0x02},                 // passive infrared
    {air_quality,        1, 0x0F},                 // all levels
    {illuminance,        3},
    {temperature,        4},
    {pressure,           3},
    {flow,               3},
    {humidity,           3},
    {carbon_dioxide,     3, 0x01, equip_concentration},  // numeric
    {nitrogen_dioxide,   3, 0x01, equip_concentration, carbon_dioxide},
    {pm1,                3, 0x01, equip_concentration, carbon_dioxide},
    {pm25,               3, 0x01, equip_concentration, carbon_dioxide},
    {pm10,               3, 0x01, equip_concentration, carbon_dioxide},
    {volatile_compounds, 3, 0x01, equip_concentration, carbon_dioxide},
    {cluster::power,     1, 0x02, equip_power},    // alternating current
    {cluster::energy,    1, 0x07, equip_energy},   // imported and exported, cumulative
    {power_topology,     1, 0x02},                 // this endpoint
    {power_source,       3, 0x02, equip_battery},
});

constexpr auto attribute_rows = std::to_array<AttributeRow>({
    {identify, 0, u16, 0, 0, operate},  // time
    {identify, 1, enum8, 0},            // type
    {groups, 0, u8, 0},                 // name support

    {cluster::on_off, on_off::state,         boolean, 0},
    {cluster::on_off, on_off::global_scene,  boolean, 1},
    {cluster::on_off, on_off::on_time,       u16, 0, 0, operate},
    {cluster::on_off, on_off::off_wait_time, u16, 0, 0, operate},
    {cluster::on_off, on_off::start_up,      enum8, unknown, nullable | stored, manage, 0, 2},

    {cluster::level, level::current,   u8, 254, stored, fixed, 1, 254},
    {cluster::level, level::remaining, u16, 0},
    {cluster::level, level::least,     u8, 1},
    {cluster::level, level::most,      u8, 254},
    {cluster::level, level::options,   u8, 0, stored, operate, 0, 3},
    {cluster::level, level::on_level,  u8, unknown, nullable | stored, operate, 1, 254},
    {cluster::level, level::start_up,  u8, unknown, nullable | stored, manage},

    {cluster::colour, colour::hue,            u8, 0, stored, fixed, 0, 254, colour::has_hue},
    {cluster::colour, colour::saturation,     u8, 0, stored, fixed, 0, 254, colour::has_hue},
    {cluster::colour, colour::x,              u16, 20493, stored, fixed, 0, 65279, colour::has_xy},
    {cluster::colour, colour::y,              u16, 21561, stored, fixed, 0, 65279, colour::has_xy},
    {cluster::colour, colour::mireds,         u16, 250, stored, fixed, 153, 500},
    {cluster::colour, colour::least_mireds,   u16, 153},
    {cluster::colour, colour::most_mireds,    u16, 500},
    {cluster::colour, colour::coupled_mireds, u16, 153},
    {cluster::colour, colour::start_up,       u16, unknown, nullable | stored, manage, 1, 65279},
    {cluster::colour, colour::remaining,      u16, 0},
    {cluster::colour, colour::mode,           enum8, 0, stored},
    {cluster::colour, colour::enhanced_mode,  enum8, 0, stored},
    {cluster::colour, colour::options,        u8, 0, stored, operate, 0, 1},
    {cluster::colour, colour::primaries,      u8, 0},

    {cluster::fan, fan::mode,     enum8, 0, 0, operate, 0, 6},
    {cluster::fan, fan::sequence, enum8, 0},  // off, low, medium, high
    {cluster::fan, fan::setting,  u8, 0, 0, operate, 0, 100},
    {cluster::fan, fan::current,  u8, 0, 0, fixed, 0, 100},

    {cluster::window, window::type,          enum8, 0},  // a roller shade
    {cluster::window, window::product,       enum8, 0},
    {cluster::window, window::configuration, u8, 0x09},  // operational, and aware of its position
    {cluster::window, window::motion,        u8, 0},
    {cluster::window, window::target,        u16, 0, 0, fixed, 0, 10000},
    {cluster::window, window::position,      u16, 0, 0, fixed, 0, 10000},
    {cluster::window, window::mode,          u8, 0, stored, manage, 0, 15},

    {generic_switch, 0, u8, 2},  // positions
    {generic_switch, 1, u8, 0},  // the current one
    {generic_switch, 2, u8, 2},  // the most presses that are counted
    {boolean_state, 0, boolean, 0},
    {occupancy, 0, u8, 0, 0, fixed, 0, 1},
    {occupancy, 1, enum8, 0},  // the sensor's type, and the same as bits
    {occupancy, 2, u8, 1},
    {air_quality, 0, enum8, 0, 0, fixed, 0, 6},

    // Each has its value, the least and the most.
    {illuminance, 0, u16, unknown, nullable},
    {illuminance, 1, u16, unknown, nullable}, {illuminance, 2, u16, unknown, nullable},
    {temperature, 0, s16, unknown, nullable, fixed, -27315},
    {temperature, 1, s16, unknown, nullable}, {temperature, 2, s16, unknown, nullable},
    {pressure, 0, s16, unknown, nullable},
    {pressure, 1, s16, unknown, nullable}, {pressure, 2, s16, unknown, nullable},
    {flow, 0, u16, unknown, nullable},
    {flow, 1, u16, unknown, nullable}, {flow, 2, u16, unknown, nullable},
    {humidity, 0, u16, unknown, nullable, fixed, 0, 10000},
    {humidity, 1, u16, unknown, nullable}, {humidity, 2, u16, unknown, nullable},
    {carbon_dioxide, 0, Type::real, unknown, nullable},
    {carbon_dioxide, 1, Type::real, unknown, nullable}, {carbon_dioxide, 2, Type::real, unknown, nullable},
    {carbon_dioxide, 8, enum8, 0},  // the unit
    {carbon_dioxide, 9, enum8, 0},  // the medium, which is air

    {cluster::power, power::active,    s64, unknown, nullable},
    {cluster::power, power::voltage,   s64, unknown, nullable | optional},
    {cluster::power, power::current,   s64, unknown, nullable | optional},
    {cluster::power, power::frequency, s64, unknown, nullable | optional, fixed, 0, 1'000'000},
    {cluster::energy, 1, Type::energy, unknown, nullable, fixed, 0},  // imported
    {cluster::energy, 2, Type::energy, unknown, nullable, fixed, 0},  // exported

    {power_source, 0x00, enum8, 1},                                       // it is active
    {power_source, 0x01, u8, 0},                                          // its order
    {power_source, 0x0B, u32, unknown, nullable | optional},              // millivolts
    {power_source, 0x0C, u8, unknown, nullable | optional, fixed, 0, 200},  // halves of a percent
    {power_source, 0x0E, enum8, 0, 0, fixed, 0, 2},                       // the charge level
    {power_source, 0x0F, boolean, 0},                                     // it needs replacing
    {power_source, 0x10, enum8, 0, 0, fixed, 0, 3},                       // by whom
});
// clang-format on

const ClusterRow* row_of(Id id) {
  const auto* row = std::ranges::find(cluster_rows, id, &ClusterRow::id);
  return row != cluster_rows.end() ? row : nullptr;
}

Attribute& add_row(Cluster& target, const AttributeRow& row) {
  Attribute attribute{row.type, {}, row.flags, row.to_write, row.least, row.most};
  attribute.value = attribute.from_number(row.first);
  return target.add(row.id, std::move(attribute));
}

}  // namespace

void add_device_type(Endpoint& endpoint, Id type) {
  const auto* found = std::ranges::find(device_rows, type, &DeviceRow::type);
  const DeviceRow row = found != device_rows.end() ? *found : DeviceRow{type, 1, {identify}};
  endpoint.add_type(type, row.revision);
  for (const Id id : row.clusters) {
    if (id != 0) add_cluster(endpoint, id);
  }
}

Cluster& add_cluster(Endpoint& endpoint, Id id) {
  if (Cluster* present = endpoint.find(id)) return *present;
  const ClusterRow* row = row_of(id);
  if (row == nullptr) return endpoint.add(id, 1);
  const bool is_white = id == cluster::colour && endpoint.has_type(device_type::temperature_light);
  Cluster& added = endpoint.add(id, row->revision, is_white ? std::uint32_t{colour::has_temperature} : row->features);
  for (const AttributeRow& each : attribute_rows) {
    if (each.cluster == row->attributes_of && (each.flags & optional) == 0 && (each.feature & ~added.features) == 0)
      add_row(added, each);
  }
  if (row->equip != nullptr) row->equip(added);
  if (id == cluster::level || id == cluster::colour) add_cluster(endpoint, cluster::on_off);
  if (id == scenes) add_cluster(endpoint, groups);
  if (id == power_source) endpoint.add_type(device_type::power_source, 1);
  if (id == cluster::power || id == cluster::energy) {
    endpoint.add_type(device_type::electrical_sensor, 1);
    add_cluster(endpoint, power_topology);
  }
  return added;
}

Attribute* add_optional(Cluster& target, Id id) {
  for (const AttributeRow& row : attribute_rows) {
    if (row.cluster == target.id && row.id == id && (row.flags & optional) != 0) return &add_row(target, row);
  }
  return nullptr;
}

}  // namespace mote::matter
