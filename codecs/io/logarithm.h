/* Fixed-point logarithms, with which encoders estimate sizes. They use only integer arithmetic, so an encoder
 * makes the same choices on every CPU. */
#ifndef BITFLOOR_LOGARITHM_H
#define BITFLOOR_LOGARITHM_H

#include "common/integers.h"

/* A number of bits, in units of 2^-16. */
typedef int64_t bit_cost;

/* Converts a whole number of bits to a bit_cost. */
#define BITS(count) ((bit_cost)(count)*65536)

/* Returns log2 x to within 0.0002, for x > 0. gapmix2's format depends on every bit of the result, so the
 * formula must never change.
 *
 * Write x as 2^exponent * (1 + f), with 0 <= f < 1. Then log2(1 + f) is close to f, and equals f at both ends
 * of the range. The correction in between is f * (1 - f) times a fitted quadratic in f. For example, 12 is
 * 2^3 * 1.5, which gives 3 + 0.5 + 0.25 * 0.34 = 3.585. All fractions are in units of 2^-16. */
BF_INLINE bit_cost log2_of(uint64_t x) {
    unsigned exponent = floor_log2(x);
    uint64_t f = x << (63 - exponent) >> 47 & 0xFFFF,
             quadratic = 28709 - (f * (15512 - (f * 5263 >> 16)) >> 16);
    return BITS(exponent) + (bit_cost)(f + (f * (65536 - f) * quadratic >> 32));
}

/* Returns count * log2(count), and 0 for a count of 0. The entropy of all the items in a histogram is
 * count_log2 of their total, minus the sum of count_log2 of each entry. */
BF_INLINE bit_cost count_log2(uint64_t count) {
    return (bit_cost)count * log2_of(count + (count == 0));
}

#endif
