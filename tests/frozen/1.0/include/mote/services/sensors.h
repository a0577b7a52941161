/* The values of SENSOR, `Status 10` and `sensorGet`. The pack device offers this. Each function takes `self` first.
 * Members are JSON as it stands between an object's braces: "BME280":{"Temperature":21.5}. Others are dropped. */
#ifndef MOTE_SERVICES_SENSORS_H
#define MOTE_SERVICES_SENSORS_H

#include "mote/abi.h"

#define MOTE_SENSORS_SERVICE "sensors"
#define MOTE_SENSORS_VERSION 1

/* Returns members, which stay valid until its next call. With `names_only` it includes the values that it has no
 * reading of, as 0 or "", so that Home Assistant learns of them. */
typedef const char* (*mote_sensor_source)(void* user, bool names_only);

typedef struct mote_sensors {
  uint32_t size;
  void* self;
  /* `owner` names the pack in messages. A pack removes its sources before it is unloaded. */
  mote_id (*add)(void* self, const char* owner, mote_sensor_source source, void* user);
  void (*remove)(void* self, mote_id source);
  /* Sends a SENSOR message with only these, now. */
  void (*report)(void* self, const char* members);
  /* Says that a source has further names. */
  void (*names_changed)(void* self);
  /* Gives a source rows of its own for the main page: HTML with {s}, {m} and {e}, valid until the next call. */
  void (*set_rows)(void* self, mote_id source, const char* (*rows)(void* user), void* user);
  /* Those of all sources, valid until the next call. */
  const char* (*rows)(void* self);
} mote_sensors;

#endif
