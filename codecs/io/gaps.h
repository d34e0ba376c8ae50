/* Gaps and ranks, the two forms in which codecs store a sorted list. The *step* is the least possible
 * difference between neighbours: 1 in a strict list, and 0 in a list that may repeat. For a strict list:
 *
 *   values  3  4  5  9
 *   gaps    3  0  0  3   g[0] = v[0], and g[i] = v[i] - v[i-1] - step
 *   ranks   3  3  3  6   x[i] = v[i] - i * step, the sum of the gaps so far
 *
 * A run of consecutive values becomes zero gaps or equal ranks, which are cheap to code. No code is wasted on
 * impossible lists either: any gaps, and any ranks that never descend, give values in the right order. */
#ifndef BITFLOOR_GAPS_H
#define BITFLOOR_GAPS_H

#include <bitfloor.h>

#include "common/integers.h"

/* Returns the gap between two neighbouring values, modulo 2^64. */
BF_INLINE uint64_t gap_between(uint64_t before, uint64_t value, uint64_t step) {
    return value - before - step;
}

/* Returns the gap at an index. The list's order must already have been checked. */
BF_INLINE uint64_t gap_at(const void *values, size_t index, bool strict, bool wide) {
    uint64_t value = value_at(values, index, wide);
    return index ? gap_between(value_at(values, index - 1, wide), value, strict) : value;
}

/* Returns the rank at an index. The list's order must already have been checked. */
BF_INLINE uint64_t rank_at(const void *values, size_t index, bool strict, bool wide) {
    return value_at(values, index, wide) - (index & -(size_t)strict);
}

/* Stores the gap before each of `count` values, and so reads values[-1]. The gaps have the values' type, and
 * wrap around if the values are out of order. Returns the bitwise OR of the gaps. */
BF_INLINE uint64_t take_gaps_as(const void *restrict values, size_t count, uint64_t step, void *restrict gaps,
                                bool wide) {
    const void *before = (const uint8_t *)values - value_size(wide);
    uint64_t all_bits = 0;
    uint32_t narrow_bits = 0; /* keeps the compiler's vector loop in 32-bit lanes */
    for (size_t i = 0; i < count; i++) {
        uint64_t gap = gap_between(value_at(before, i, wide), value_at(values, i, wide), step);
        set_value(gaps, i, gap, wide);
        all_bits |= gap;
        narrow_bits |= (uint32_t)gap;
    }
    return wide ? all_bits : narrow_bits;
}

/* Converts between values and gaps one at a time, and checks the values as it goes. An encoder calls take_gap
 * and a decoder calls add_gap. Both test `invalid` once, after the last value. */
typedef struct {
    uint64_t last;      /* the previous value; at first -step, so that the first gap equals the first value */
    uint64_t step;      /* 1 in a strict list, otherwise 0 */
    uint64_t max_value; /* the largest value of the list's width */
    bool raw;           /* for raw=1: each value is coded in place of its gap, and the values may descend */
    bool invalid;       /* some value has broken the shape */
} gap_cursor;

/* Returns a cursor before the first value of a list of this shape. */
BF_INLINE gap_cursor start_gaps(bf_shape shape, bool raw) {
    uint64_t step = shape.strict;
    return (gap_cursor){.last = -step, .step = step, .max_value = top_of(shape.width), .raw = raw};
}

/* Returns the gap at an index, and must be called for every index in order. A value that is too wide or out
 * of order sets cursor->invalid and gets the gap 1. That gap fits any width, so even the stream of an invalid
 * list stays within bf_max_size. */
BF_INLINE uint64_t take_gap(gap_cursor *cursor, const void *values, size_t index, bool wide) {
    uint64_t value = value_at(values, index, wide), last = cursor->last;
    bool repeats = (value == last) & (cursor->step != 0), descends = (value < last) & !cursor->raw;
    cursor->last = value;
    if (UNLIKELY((value > cursor->max_value) | ((repeats | descends) & (index > 0)))) {
        cursor->invalid = true;
        return 1;
    }
    return cursor->raw ? value : gap_between(last, value, cursor->step);
}

/* Returns the value that follows the previous value by this gap. Sets cursor->invalid if the value exceeds
 * the width. A sum that wraps around 2^64 is not noticed. */
BF_INLINE uint64_t add_gap(gap_cursor *cursor, uint64_t gap) {
    cursor->last = cursor->raw ? gap : cursor->last + gap + cursor->step;
    cursor->invalid |= cursor->last > cursor->max_value;
    return cursor->last;
}

#endif
