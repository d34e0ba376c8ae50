/* The two forms in which codecs see a list. With a step of 1 in a strict list and 0 in any other:
 *
 *   values  3  4  5  9
 *   gaps    3  0  0  3   g[0] = v[0], and g[i] = v[i] - v[i-1] - step
 *   ranks   3  3  3  6   x[i] = v[i] - i * step, the sum of the gaps so far
 *
 * Either way a run of consecutive values costs nothing, and any numbers of that form make a list in order. */
#ifndef BITFLOOR_GAPS_H
#define BITFLOOR_GAPS_H

#include <bitfloor.h>

#include "common/integers.h"

BF_INLINE uint64_t gap_between(uint64_t before, uint64_t value, uint64_t step) {
    return value - before - step;
}

/* These two are for a list whose order is proved. */
BF_INLINE uint64_t gap_at(const void *values, size_t index, bool strict, bool wide) {
    uint64_t value = value_at(values, index, wide);
    return index ? gap_between(value_at(values, index - 1, wide), value, strict) : value;
}

BF_INLINE uint64_t rank_at(const void *values, size_t index, bool strict, bool wide) {
    return value_at(values, index, wide) - (index & -(size_t)strict);
}

/* The gaps that lead from values[-1] to each of the values, modulo their type. Returns them or-ed
 * together. */
BF_INLINE uint64_t take_gaps_as(const void *restrict values, size_t count, uint64_t step, void *restrict gaps,
                                bool wide) {
    const void *before = (const uint8_t *)values - value_size(wide);
    uint64_t all = 0;
    uint32_t all_narrow = 0; /* keeps the compiler's vector loop in 32-bit lanes */
    for (size_t i = 0; i < count; i++) {
        uint64_t gap = gap_between(value_at(before, i, wide), value_at(values, i, wide), step);
        set_value(gaps, i, gap, wide);
        all |= gap;
        all_narrow |= (uint32_t)gap;
    }
    return wide ? all : all_narrow;
}

/* Gaps one at a time, which checks the list on the way. */
typedef struct {
    uint64_t last; /* the value before, or what makes the first gap equal the first value */
    uint64_t step; /* 1 in a strict list */
    uint64_t top;
    bool raw; /* the values stand for themselves, in any order */
    bool invalid;
} gap_walk;

BF_INLINE gap_walk start_gaps(bf_shape shape, bool raw) {
    uint64_t step = shape.strict;
    return (gap_walk){.last = -step, .step = step, .top = top_of(shape.width), .raw = raw};
}

/* For each index in turn. The gap of an invalid value still fits the width, so bf_max_size holds. */
BF_INLINE uint64_t take_gap(gap_walk *walk, const void *values, size_t index, bool wide) {
    uint64_t value = value_at(values, index, wide), last = walk->last;
    bool repeats = (value == last) & (walk->step != 0), falls = (value < last) & !walk->raw;
    walk->last = value;
    if (UNLIKELY((value > walk->top) | ((repeats | falls) & (index > 0)))) {
        walk->invalid = true;
        return 1;
    }
    return walk->raw ? value : gap_between(last, value, walk->step);
}

BF_INLINE uint64_t add_gap(gap_walk *walk, uint64_t gap) {
    walk->last = walk->raw ? gap : walk->last + gap + walk->step;
    walk->invalid |= walk->last > walk->top;
    return walk->last;
}

#endif
