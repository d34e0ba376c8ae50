/* Finds stretches of gaps that have come before, where saying so is cheaper than coding them again. */
#ifndef BITFLOOR_GAPMIX2_REPEAT_SEARCH_H
#define BITFLOOR_GAPMIX2_REPEAT_SEARCH_H

#include <bitfloor.h>

#include "common/integers.h"

/* So many gaps as they are, the *literals*; and then `length` gaps, each equal to the one `distance` before
 * it. */
typedef struct {
    uint64_t literals, length, distance;
} repeat;

/* Numbers that were used of late, the latest first. To use one again is cheap. */
enum { RECENT = 4 };

BF_INLINE size_t place_among(const uint64_t recent[RECENT], uint64_t number) {
    size_t place = 0;
    while (place < RECENT && recent[place] != number) place++;
    return place;
}

BF_INLINE void bring_to_front(uint64_t recent[RECENT], uint64_t number) {
    for (size_t place = MIN(place_among(recent, number), RECENT - 1); place > 0; place--)
        recent[place] = recent[place - 1];
    recent[0] = number;
}

typedef struct {
    repeat *items; /* for the caller to free */
    size_t count, capacity;
    uint64_t repeated; /* gaps in all */
    uint64_t saved;    /* about how many bytes */
} repeat_list;

/* `plain_size` is what the list takes without repeats. False if memory runs out. */
bool bf_find_repeats(bf_shape shape, const void *values, size_t plain_size, repeat_list *found);

#endif
