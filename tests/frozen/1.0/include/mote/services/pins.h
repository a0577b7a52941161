/* The board's pins, by the numbers that programs use. The pack gpio offers this. Each function takes `self` first, and
 * logs the reason when it fails. */
#ifndef MOTE_SERVICES_PINS_H
#define MOTE_SERVICES_PINS_H

#include "mote/abi.h"

#define MOTE_PINS_SERVICE "pins"
#define MOTE_PINS_VERSION 1

typedef enum mote_pin_mode {
  MOTE_PIN_RESERVED, /* held, and left as it is: for an analog input or a bus */
  MOTE_PIN_INPUT,
  MOTE_PIN_PULL_UP,
  MOTE_PIN_PULL_DOWN,
  MOTE_PIN_OUTPUT,
  MOTE_PIN_OPEN_DRAIN
} mote_pin_mode;

/* `time` is when the edge came, on the host's clock. */
typedef void (*mote_edge_action)(void* user, bool level, int64_t time);
/* From 0 to 4095; or -1. */
typedef void (*mote_analog_action)(void* user, int32_t value);

/* Actions are called from the loop, and none after its claim has ended. A claim also ends when a program takes the pin
 * with `gpioInit`, and when the service goes. */
typedef struct mote_pins {
  uint32_t size;
  void* self;
  /* `owner` names the pack in messages, and an output starts at `level`. Gives 0 if the pin cannot be had. */
  mote_id (*claim)(void* self, const char* owner, int32_t pin, uint32_t mode, bool level);
  /* The pin goes to its safe state. A pack releases its claims before it is unloaded. */
  void (*release)(void* self, mote_id claim);
  /* 0 or 1; or -1. */
  int32_t (*read)(void* self, mote_id claim);
  bool (*write)(void* self, mote_id claim, bool level);
  /* PWM, with a duty cycle from 0 to 1. */
  bool (*write_duty)(void* self, mote_id claim, double duty);
  /* Reports each edge of an input from now on. */
  bool (*watch)(void* self, mote_id claim, mote_edge_action action, void* user);
  /* If the result is true, `done` is called once. */
  bool (*read_analog)(void* self, mote_id claim, mote_analog_action done, void* user);
  /* The lowest pin from `first` on that nobody holds, and that has a line or a serial port; or -1. */
  int32_t (*next_free)(void* self, int32_t first);
} mote_pins;

#endif
