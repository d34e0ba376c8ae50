/* Logarithms in integer arithmetic, so that an encoder makes the same choices on every CPU. */
#ifndef BITFLOOR_LOGARITHM_H
#define BITFLOOR_LOGARITHM_H

#include "common/integers.h"

/* A number of bits, in units of 2^-16. */
typedef int64_t bit_cost;

#define BITS(count) ((bit_cost)(count)*65536)

/* log2 x for x > 0, within 0.0002. Between two powers of two it is the straight line f, plus a bulge of
 * f (1 - f) times a quadratic in f. gapmix2's format depends on every bit of the result. */
BF_INLINE bit_cost log2_of(uint64_t x) {
    unsigned whole = floor_log2(x);
    uint64_t f = x << (63 - whole) >> 47 & 0xFFFF, quadratic = 28709 - (f * (15512 - (f * 5263 >> 16)) >> 16);
    return BITS(whole) + (bit_cost)(f + (f * (65536 - f) * quadratic >> 32));
}

/* count * log2 count. The entropy of a histogram is this of its total, less this of each entry. */
BF_INLINE bit_cost count_log2(uint64_t count) {
    return (bit_cost)count * log2_of(count + (count == 0));
}

#endif
