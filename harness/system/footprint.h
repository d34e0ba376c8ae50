/* Measuring the heap and the stack that a codec's calls use. The counts run from the first call to the end of
 * the process, so they include any state that the codec keeps between calls. Use one child process for each
 * codec and direction. */
#ifndef BITFLOOR_FOOTPRINT_H
#define BITFLOOR_FOOTPRINT_H

#include <stdint.h>

/* Calls a function and records the memory that it uses. All calls must come from the same stack depth. */
void call_watched(void (*function)(void *context), void *context);

/* Returns the peak of the heap during all watched calls plus their deepest stack, in bytes. Returns 0 if the
 * figure is unknown: before the first call, under a sanitizer, and on systems other than Linux. */
uint64_t peak_footprint(void);

#endif
