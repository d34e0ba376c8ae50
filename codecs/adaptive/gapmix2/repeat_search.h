/* The encoder's search for repeats: stretches of differences between neighbouring values that have occurred
 * before, and that are cheaper to refer to than to code again. repeats.h describes the format. */
#ifndef BITFLOOR_GAPMIX2_REPEAT_SEARCH_H
#define BITFLOOR_GAPMIX2_REPEAT_SEARCH_H

#include <bitfloor.h>

#include "common/integers.h"

/* One repeat, with the literals that come before it. */
typedef struct {
    uint64_t literals; /* the number of differences between the previous repeat and this one */
    uint64_t length;   /* the number of repeated differences */
    uint64_t distance; /* each of them equals the difference this many places earlier */
} gapmix2_repeat;

/* The format keeps lists of this many recently used numbers, latest first. A number in such a list is cheap
 * to code, so the search keeps the same list of distances. */
enum { REPEAT_RECENT = 4 };

/* Returns the position of `number` in `recent`, or REPEAT_RECENT if it is absent. */
BF_INLINE size_t find_recent(const uint64_t recent[REPEAT_RECENT], uint64_t number) {
    size_t position = 0;
    while (position < REPEAT_RECENT && recent[position] != number) position++;
    return position;
}

/* Makes `number` the first in `recent`. If it was absent, the last number is dropped. */
BF_INLINE void move_to_front(uint64_t recent[REPEAT_RECENT], uint64_t number) {
    for (size_t position = MIN(find_recent(recent, number), REPEAT_RECENT - 1); position > 0; position--)
        recent[position] = recent[position - 1];
    recent[0] = number;
}

/* The repeats of a list, in order. */
typedef struct {
    gapmix2_repeat *items;
    size_t count, capacity;
    uint64_t total_length; /* the sum of the repeats' lengths */
    uint64_t saved_bytes;  /* an estimate of what the repeats save */
} repeat_list;

/* Finds the repeats in a valid list of at least 5 values. `plain_size` is the list's size in bytes without
 * repeats. Returns false if memory runs out. In either case the caller must free repeats->items. */
bool bf_find_repeats(bf_shape shape, const void *values, size_t plain_size, repeat_list *repeats);

#endif
