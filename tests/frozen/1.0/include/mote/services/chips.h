/* Devices for the simulated board. A pack offers one service for each type, under the prefix below, and lists it in
 * its pack.yaml: "chip.lm75" is `type: lm75` under `gpio.devices`. The board gets its devices once their packs have
 * loaded, so such a pack finds none on the buses during its own `load`. */
#ifndef MOTE_SERVICES_CHIPS_H
#define MOTE_SERVICES_CHIPS_H

#include "mote/abi.h"

#define MOTE_CHIP_PREFIX "chip."
#define MOTE_CHIPS_VERSION 1

enum { MOTE_BUS_I2C = 1 << 0, MOTE_BUS_SPI = 1 << 1, MOTE_BUS_ONE_WIRE = 1 << 2 };

/* What a device measures or controls. Manifests, commands and scenarios set and read it. The layout is fixed. */
typedef struct mote_quantity {
  const char* name;
  double initial;
  double minimum;
  double maximum;
} mote_quantity;

/* Functions that none of its buses uses may be NULL, and so may `end`. */
typedef struct mote_chip_type {
  uint32_t size;
  uint32_t buses;  /* that it can be on */
  uint8_t address; /* on I2C, unless the manifest gives one */
  uint8_t family;  /* on 1-Wire, the first byte of its ROM */
  uint32_t quantity_count;
  const mote_quantity* quantities;
  void* self;

  /* `values` has the current value of each quantity for as long as the chip exists, and the chip may change them. */
  void* (*create)(void* self, uint32_t bus, double* values);
  /* Called for each chip before its service goes. */
  void (*destroy)(void* chip);

  /* On I2C a start or a repeated start with its address, on SPI the fall of its select pin, and on 1-Wire a ROM command
   * that selects it. Returns whether it acknowledges. `reads` is only ever set on I2C. */
  bool (*begin)(void* chip, bool reads);
  /* A stop, the rise of its select pin, or a reset. */
  void (*end)(void* chip);
  /* For I2C and 1-Wire. Returns whether it acknowledges. */
  bool (*write)(void* chip, uint8_t byte);
  uint8_t (*read)(void* chip);
  /* For SPI: returns the byte that it sends while it receives this one. */
  uint8_t (*exchange)(void* chip, uint8_t byte);
} mote_chip_type;

#endif
