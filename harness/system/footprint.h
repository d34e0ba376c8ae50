/* The memory that a codec's calls take, heap and stack. It is for a child that runs one codec in one
 * direction, since it counts from its first call on: a context that the codec keeps between calls counts
 * too. */
#ifndef BITFLOOR_FOOTPRINT_H
#define BITFLOOR_FOOTPRINT_H

#include <stdint.h>

/* Calls the function, and watches what it takes. All calls must come from the same depth of the stack. */
void call_watched(void (*function)(void *context), void *context);

/* The most heap that was held during any of those calls plus the deepest stack, in bytes. 0 where it cannot
 * be known: after no call, under a sanitizer, or off Linux. */
uint64_t peak_footprint(void);

#endif
