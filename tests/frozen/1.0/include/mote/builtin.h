/* The names that a pack adds to programs, and how its functions are called.
 *
 * A function's signature is text: `int(const char[], int, float?)`. The result is `void`, `int` or `float`. Several
 * functions may share a name; the compiler takes the one whose parameters fit best, and the first of equals.
 *
 *   int  float       a number, converted to that type
 *   3                that integer constant, to select an overload by a mode argument
 *   char[]           an array that can hold text: its elements are char, byte or int
 *   byte[]  int[]    any array of integers
 *   float[]          an array of floats
 *   any[]            an array of either
 *   const T[]        the same, only read, so that a string literal will do; all others are writable
 *   int&  float&     a variable, element or field
 *   global int&      a global variable, which the pack may bind to: see `find_global` in host.h
 *   literal          a string literal and nothing else
 *   format           a literal printf format, checked against the arguments after it
 *   function         a literal that names one of the program's functions
 *   T?               optional; all parameters after it are too
 *   T...             any number of them; last only
 *   ...              any number of numbers and texts, each with its own type; last only
 *
 * A name with a dot, such as `sml.describe`, is for the code that compilers generate. No list shows it to users.
 *
 * The runtime has checked the arguments against the signature before a function is called.
 */
#ifndef MOTE_BUILTIN_H
#define MOTE_BUILTIN_H

#include "mote/value.h"

/* One call of a builtin. It and the arrays among its arguments are valid until the function returns. */
typedef struct mote_call {
  uint32_t size;
  uint32_t count;
  const mote_value* arguments;
  const mote_host* host;
  mote_slot* slot;
  void* pack_state; /* as `load` left it */
  void* slot_state; /* as `start_slot` left it */
} mote_call;

/* Must not block: see `sleep` and `suspend` in host.h. A void function's result is ignored. */
typedef mote_scalar (*mote_function)(mote_call* call);

typedef enum mote_builtin_kind {
  MOTE_FUNCTION,
  MOTE_VARIABLE, /* signature `int` or `float`; `function` reads it and `setter`, if any, takes the new value */
  MOTE_CONSTANT, /* signature `int` or `float`; compiled in, so that using it does not load the pack */
  MOTE_CALLBACK, /* a function that programs may define: see `fire` in host.h */
  MOTE_INTRINSIC /* documentation of a name that compilers implement themselves; the signature is free text */
} mote_builtin_kind;

enum {
  /* A function whose result depends on its arguments alone, and which has no effect. */
  MOTE_PURE = 1 << 0,
  /* A callback without parameters that the runtime fires itself: after `main` has returned and before any other. */
  MOTE_ON_START = 1 << 1,
  /* Likewise, when the slot stops in good order: after its tasks have ended and before its variables are saved. */
  MOTE_ON_STOP = 1 << 2,

  /* A pure function may have one of these. It promises to compute exactly that, so that the JIT need not call it. */
  MOTE_COMPUTES_ABS = 1 << 8,   /* int(int), which wraps; or float(float) */
  MOTE_COMPUTES_MIN = 2 << 8,   /* int(int, int) */
  MOTE_COMPUTES_MAX = 3 << 8,   /* int(int, int) */
  MOTE_COMPUTES_SQRT = 4 << 8,  /* float(float) */
  MOTE_COMPUTES_FLOOR = 5 << 8, /* float(float); or int(float), through mote_float_to_int */
  MOTE_COMPUTES_CEIL = 6 << 8,  /* likewise */
  MOTE_COMPUTES_BITS = 7 << 8,  /* float(int) or int(float), with the same bits */
  MOTE_COMPUTES_MASK = 255 << 8
};

typedef struct mote_builtin {
  uint32_t size;
  uint32_t kind; /* a mote_builtin_kind */
  const char* name;
  const char* signature;
  const char* parameters; /* their names, for documentation and messages: "path, mode" */
  const char* doc;        /* one or two sentences, on one line */
  mote_function function;
  mote_function setter;
  mote_scalar value; /* of a constant */
  uint32_t flags;
} mote_builtin;

#endif
