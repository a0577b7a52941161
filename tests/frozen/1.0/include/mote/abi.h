/* What every other header of the ABI builds on.
 *
 * Rules that hold throughout, unless a declaration says otherwise:
 * - Every function is called on the runtime's one thread, in both directions.
 * - Text is UTF-8 and ends with a NUL. A pointer that is passed is only lent for the call.
 * - Times are microseconds.
 * - A struct that starts with `size` only ever grows at its end. Its writer sets `size` to the struct's size as it
 *   knows it, and its reader takes the members beyond that as zero. In an array, `size` is also the stride.
 * - Any other struct never changes. A flag or a kind that is not listed is reserved.
 * - No exception and no longjmp crosses the ABI.
 */
#ifndef MOTE_ABI_H
#define MOTE_ABI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Later releases only add to this version, which shows in the `size` members. */
#define MOTE_ABI_VERSION 1

/* Whether a struct that starts with `size` has a member, which an older mote or pack may not know yet. */
#define MOTE_HAS(pointer, member) ((size_t)((const char*)&(pointer)->member - (const char*)(pointer)) < (pointer)->size)

#ifdef __cplusplus
#define MOTE_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define MOTE_EXPORT __attribute__((visibility("default")))
#endif

/* The runtime as one pack sees it: see host.h. */
typedef struct mote_host mote_host;

/* One running program. The pointer is valid from the pack's `start_slot` until its `stop_slot` returns. */
typedef struct mote_slot mote_slot;

/* Names a timer, a watch or a wait. Never 0 and never reused, so a stale one is harmless. */
typedef uint64_t mote_id;

#endif
