#include "services.hpp"

namespace mote::device {
namespace {

Device& device_of(void* self) { return static_cast<Services*>(self)->device; }

mote_id listen(void* self, const mote_device_listener* listener) noexcept {
  return device_of(self).herald.listen(*listener);
}
void forget(void* self, mote_id listener) noexcept { device_of(self).herald.forget(listener); }

const char* fact(void* self, const char* name) noexcept {
  return (static_cast<Services*>(self)->last_fact = device_of(self).fact(name)).c_str();
}

void set_fact(void* self, const char* name, const char* value) noexcept { device_of(self).told[name] = value; }
void request_telemetry(void* self) noexcept { device_of(self).telemetry.send(); }

mote_id add(void* self, const char* owner, mote_sensor_source source, void* user) noexcept {
  device_of(self).telemetry.explore();
  return device_of(self).sensors.add(concat("the pack '", owner, "'"), [source, user](bool names_only) {
    const char* members = source(user, names_only);
    return std::string(members != nullptr ? members : "");
  });
}

void remove(void* self, mote_id source) noexcept { device_of(self).sensors.remove(source); }

void report(void* self, const char* members) noexcept {
  Device& device = device_of(self);
  const std::string valid = device.sensors.checked(members, "a pack");
  if (!valid.empty()) device.herald.send("SENSOR", device.telemetry.sensor(valid), MOTE_MESSAGE_TELE);
}

void names_changed(void* self) noexcept { device_of(self).telemetry.explore(); }
std::int32_t utc_offset(void* self, std::int64_t unix_time) noexcept {
  return device_of(self).zone.utc_offset(unix_time);
}

}  // namespace

Services::Services(Device& shared)
    : device(shared),
      device_table{sizeof device_table, this, listen, forget, fact, set_fact, request_telemetry},
      sensors_table{sizeof sensors_table, this, add, remove, report, names_changed},
      zone_table{sizeof zone_table, this, utc_offset} {
  device.host.offer_service(MOTE_DEVICE_SERVICE, MOTE_DEVICE_VERSION, &device_table);
  device.host.offer_service(MOTE_SENSORS_SERVICE, MOTE_SENSORS_VERSION, &sensors_table);
  device.host.offer_service(MOTE_ZONE_SERVICE, MOTE_ZONE_VERSION, &zone_table);
}

}  // namespace mote::device
