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

void set_fact(void* self, const char* name, const char* value) noexcept {
  Device& device = device_of(self);
  (device.passing.contains(name) ? device.passing : device.told)[name] = value;
}
void keep_fact(void* self, const char* name, const char* value, bool is_urgent) noexcept {
  device_of(self).store.set(name, value, std::chrono::seconds(is_urgent ? 1 : 60));
}

void request_telemetry(void* self) noexcept { device_of(self).telemetry.send(); }

mote_id add(void* self, const char* owner, mote_sensor_source source, void* user) noexcept {
  device_of(self).telemetry.explore();
  return device_of(self).sensors.add(concat("the pack '", owner, "'"), [source, user](bool names_only) {
    const char* members = source(user, names_only);
    return std::string(members != nullptr ? members : "");
  });
}

void remove(void* self, mote_id source) noexcept { device_of(self).sensors.remove(source); }

void set_rows(void* self, mote_id source, const char* (*give)(void* user), void* user) noexcept {
  device_of(self).sensors.set_rows(source, [give, user] { return give(user); });
}

const char* rows(void* self) noexcept {
  return (static_cast<Services*>(self)->last_rows = device_of(self).sensors.rows()).c_str();
}

void report(void* self, const char* members) noexcept {
  Device& device = device_of(self);
  if (!device.herald.is_heard()) return;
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
      device_table{sizeof device_table, this, listen, forget, fact, set_fact, keep_fact, request_telemetry},
      sensors_table{sizeof sensors_table, this, add, remove, report, names_changed, set_rows, rows},
      zone_table{sizeof zone_table, this, utc_offset} {
  device.host.offer_service(MOTE_DEVICE_SERVICE, MOTE_DEVICE_VERSION, &device_table);
  device.host.offer_service(MOTE_SENSORS_SERVICE, MOTE_SENSORS_VERSION, &sensors_table);
  device.host.offer_service(MOTE_ZONE_SERVICE, MOTE_ZONE_VERSION, &zone_table);
}

}  // namespace mote::device
