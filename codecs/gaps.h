/* Gaps, one at a time: g[0] = v[0], and g[i] = v[i] - v[i-1], less 1 in a strict list.
 * Taking them checks the list on the way. */
#ifndef BITFLOOR_GAPS_H
#define BITFLOOR_GAPS_H

#include "codecs/codec.h"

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
    return walk->raw ? value : value - last - walk->step;
}

BF_INLINE uint64_t add_gap(gap_walk *walk, uint64_t gap) {
    walk->last = walk->raw ? gap : walk->last + gap + walk->step;
    walk->invalid |= walk->last > walk->top;
    return walk->last;
}

#endif
