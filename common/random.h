/* The SplitMix64 random number generator, for tests and for searches whose result is never stored. The
 * dataset generators use PCG64 instead. */
#ifndef BITFLOOR_RANDOM_H
#define BITFLOOR_RANDOM_H

#include <stdint.h>

/* Advances the state, which may start at any value, and returns 64 random bits. */
static inline uint64_t next_random(uint64_t *state) {
    uint64_t x = *state += UINT64_C(0x9E3779B97F4A7C15);
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

#endif
