/* The Tasmota device: what it knows of itself, and what it has to tell. The pack device offers this. Each function
 * takes `self` first. To change something, give a command. */
#ifndef MOTE_SERVICES_DEVICE_H
#define MOTE_SERVICES_DEVICE_H

#include "mote/abi.h"

#define MOTE_DEVICE_SERVICE "device"
#define MOTE_DEVICE_VERSION 1

enum {
  MOTE_MESSAGE_RETAINED = 1 << 0,
  MOTE_MESSAGE_STAT = 1 << 1, /* the topic is the last part of one with the prefix `stat` */
  MOTE_MESSAGE_TELE = 1 << 2  /* likewise with `tele` */
};

typedef enum mote_device_event {
  MOTE_DEVICE_CHANGED,   /* a name, a topic, an option or the set of outputs */
  MOTE_DEVICE_NEW_VALUE, /* the fact SensorSample has grown */
  MOTE_DEVICE_NETWORK,   /* an address has come or gone */
  MOTE_DEVICE_RESTARTED,
  MOTE_DEVICE_BUTTON /* one has been pressed or released; told at once, each time */
} mote_device_event;

/* Either function may be NULL. */
typedef struct mote_device_listener {
  uint32_t size;
  void* user;
  /* A reply, a change of an output, telemetry, or what `Publish` was given. */
  void (*message)(void* user, const char* topic, const char* payload, uint32_t flags);
  void (*event)(void* user, uint32_t event);
  bool is_local; /* it carries no message out of the runtime, so telemetry is still logged */
} mote_device_listener;

typedef struct mote_device {
  uint32_t size;
  void* self;
  /* The listener is copied. A pack forgets its own before it is unloaded. */
  mote_id (*listen)(void* self, const mote_device_listener* listener);
  void (*forget)(void* self, mote_id listener);
  /* A text that is valid until the next call; "" if there is none. The names are those of the commands that set them,
   * such as Topic, FriendlyName1 and SetOption19, with 0 and 1 for OFF and ON; those that packs have set; and:
   *
   *   Mac              12 hex digits in capitals
   *   Version, IPAddress, RestartReason, BootCount
   *   Network          1 while there is one
   *   Outputs          a digit for each: 1 for a relay, 2 for a light
   *   OutputMask       a number with a bit for each that is on
   *   SwitchN, ButtonN 1 if there is one of that number
   *   PressedN         1 while that button is pressed
   *   SensorSample     a SENSOR object with each value that has been seen since the start
   *   Smlj             what programs have given tasm_smlj */
  const char* (*fact)(void* self, const char* name);
  /* For what Status and STATE show of other packs: MqttHost, MqttPort, MqttClient, MqttUser, MqttCount, MqttConnected
   * and WebPort; and for Smlj. */
  void (*set_fact)(void* self, const char* name, const char* value);
  /* Stores a fact of the caller's over restarts: within a second if it is urgent, and else within a minute. */
  void (*keep_fact)(void* self, const char* name, const char* value, bool is_urgent);
  /* Has STATE and SENSOR sent soon. */
  void (*request_telemetry)(void* self);
} mote_device;

#endif
