/* I2C, SPI, 1-Wire and CAN, by the numbers that programs use. The pack gpio offers this. Each function takes `self`
 * first. One that returns an id gives 0, with the reason logged, if the request cannot be made. */
#ifndef MOTE_SERVICES_BUSES_H
#define MOTE_SERVICES_BUSES_H

#include "mote/abi.h"

#define MOTE_BUSES_SERVICE "buses"
#define MOTE_BUSES_VERSION 1

typedef struct mote_transfer {
  uint32_t size;
  const uint8_t* bytes; /* to send */
  size_t count;
  size_t reply_count; /* to read afterwards; SPI reads a byte for each that it sends instead */
  void* user;
  /* Called once, from the loop, unless the transfer is cancelled. `reply` is NULL if no device answered. */
  void (*done)(void* user, const uint8_t* reply, size_t count);
} mote_transfer;

/* The layout is fixed. */
typedef struct mote_can_frame {
  uint32_t id;
  bool is_extended;
  uint8_t length;
  uint8_t data[8];
} mote_can_frame;

typedef void (*mote_can_action)(void* user, const mote_can_frame* frame);

typedef struct mote_buses {
  uint32_t size;
  void* self;
  /* Ends what an id from this table stands for. A pack ends all of its own before it is unloaded. */
  void (*cancel)(void* self, mote_id id);

  /* Writes, and reads after a repeated start. */
  mote_id (*i2c_transfer)(void* self, int32_t bus, int32_t address, const mote_transfer* transfer);
  /* Makes `i2cSetDevice` refuse the address. */
  mote_id (*claim_address)(void* self, const char* owner, int32_t bus, int32_t address);

  /* `select` is an output's claim from the service pins, which is low during the transfer; or 0. */
  mote_id (*spi_transfer)(void* self, int32_t bus, mote_id select, int32_t hertz, const mote_transfer* transfer);

  /* `pin` is a claim from the service pins. A reset comes first, so the bytes start with a ROM command. */
  mote_id (*one_wire_transfer)(void* self, mote_id pin, const mote_transfer* transfer);
  /* The reply has the 8 bytes of each device's ROM. */
  mote_id (*one_wire_search)(void* self, mote_id pin, const mote_transfer* transfer);

  /* `received` is called from the loop with each frame of another node. */
  mote_id (*open_can)(void* self, mote_can_action received, void* user);
  /* False if the frame is not valid, or too many wait. */
  bool (*send_can)(void* self, mote_id node, const mote_can_frame* frame);
} mote_buses;

#endif
