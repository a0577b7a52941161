/* Serial ports, by the pin numbers that programs use. The pack gpio offers this. Each function takes `self` first. */
#ifndef MOTE_SERVICES_SERIAL_H
#define MOTE_SERVICES_SERIAL_H

#include "mote/abi.h"

#define MOTE_SERIAL_SERVICE "serial"
#define MOTE_SERIAL_VERSION 1

/* The layout is fixed. */
typedef struct mote_serial_format {
  int32_t baud;
  uint8_t data_bits; /* 5 to 8 */
  char parity;       /* 'N', 'E' or 'O' */
  uint8_t stop_bits; /* 1 or 2 */
} mote_serial_format;

typedef struct mote_serial_request {
  uint32_t size;
  const char* owner;    /* names the pack in messages */
  int32_t receive_pin;  /* or -1 */
  int32_t transmit_pin; /* or -1 */
  mote_serial_format format;
  void* user;
  /* Called from the loop with what has arrived, and never after `close`. */
  void (*received)(void* user, const uint8_t* bytes, size_t count);
  /* Likewise when the device has gone, so that what comes next continues nothing. May be NULL. */
  void (*lost)(void* user);
  /* For how many microseconds input may be gathered. Without that, each byte can cost a wake-up. */
  int64_t patience;
  /* What enables an RS-485 transceiver's driver, unless gpio.rs485 says otherwise. */
  bool has_driver_pin;
  bool driver_level;
  int32_t driver_pin;
} mote_serial_request;

typedef struct mote_serial {
  uint32_t size;
  void* self;
  /* Gives 0, with the reason logged, if a pin cannot be had or has no port. A device that is missing, now or later, is
   * logged once and opened when it is there. */
  mote_id (*open)(void* self, const mote_serial_request* request);
  /* A pack closes its ports before it is unloaded. */
  void (*close)(void* self, mote_id port);
  /* Queues the bytes. False if the device is missing, and they are dropped. */
  bool (*write)(void* self, mote_id port, const uint8_t* bytes, size_t count);
  /* Takes effect once the bytes that were written before have left. False if there is no such format. */
  bool (*set_format)(void* self, mote_id port, const mote_serial_format* format);
  /* Why its device is missing, valid until control returns to the runtime; or NULL. */
  const char* (*problem)(void* self, mote_id port);
  /* False for a simulated port or a file. If true, wait for an answer with MOTE_REAL_TIME. */
  bool (*is_real)(void* self, mote_id port);
} mote_serial;

#endif
