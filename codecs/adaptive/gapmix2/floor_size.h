/* The floor, in integer arithmetic. A uniform list takes about that much and a list with structure takes
 * less, so a stream's size can say which it is. The format depends on every bit of these results. */
#ifndef BITFLOOR_GAPMIX2_FLOOR_SIZE_H
#define BITFLOOR_GAPMIX2_FLOOR_SIZE_H

#include <bitfloor.h>

#include "codecs/io/logarithm.h"

/* The most that the gaps of a list can add up to. */
BF_INLINE uint64_t slack_of(bf_shape shape) {
    return top_of(shape.width) - (shape.count - 1) * shape.strict;
}

/* About log2 C(slack + count, count), in whole bits. With k the smaller of the two, that is a product of k
 * numbers around some middle m, over k!, which Stirling's formula makes
 *
 *   k (log2 m - log2 k + log2 e - (k / m)^2 / 16) - log2(2 pi k) / 2 */
BF_INLINE uint64_t floor_bits(uint64_t slack, uint64_t count) {
    enum { LOG2_E = 94548, LOG2_TWO_PI = 173768 };
    uint64_t k = MIN(slack, count), middle = MIN(MAX(slack, count), UINT64_MAX - k) + (k + 1) / 2;
    if (k == 0) return 0;
    uint64_t share = middle >> 8 < k ? (k << 8) / middle : 0;
    uint64_t each = (uint64_t)(log2_of(middle) - log2_of(k) + LOG2_E) - share * share / 16;
    return (uint64_t)(((uint128)k * each - (uint64_t)(log2_of(k) + LOG2_TWO_PI) / 2) >> 16);
}

BF_INLINE size_t floor_size(bf_shape shape) {
    return floor_bits(slack_of(shape), shape.count) / 8;
}

#endif
