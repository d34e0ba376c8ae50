/* What gapfit fits to a segment of a list, and the columns of numbers that this leaves to code.
 *
 * Counted from the value before the segment, a value is a whole number of *units*: its *offset*. Without a
 * grid the only column is that of the *steps* from one offset to the next. With one, an offset is a point of
 * the grid plus a *remainder*; the steps count grid points, and the remainders are a second column.
 *
 *   values, after 7000    12010  16990  27000  32020
 *   offsets, unit 10        501    999   2000   2502
 *   steps, interval 500       1      1      2      1
 *   remainders                1     -1      0      2
 *
 * A grid serves for a clock with jitter, for an alignment with exceptions, and for the time field of an id
 * whose other fields are the remainder. Last, each step may be replaced by its difference from the step `lag`
 * places before, which leaves zeros where the steps are periodic. Numbers are signed, and wrap round. */
#ifndef BITFLOOR_GAPFIT_MODEL_H
#define BITFLOOR_GAPFIT_MODEL_H

#include "common/integers.h"

enum { HIGHEST_ORDER = 3 };

typedef struct {
    uint64_t unit;
    uint64_t interval; /* of the grid, in units; 0 if there is none */
    uint32_t fraction; /* of a unit that the interval has beyond that, over 2^32 */
    bool drifts;       /* the remainders add up: the noise is in the gaps, and not in the ticks */
    unsigned order;    /* how many times differences are taken */
    size_t lag;
} gapfit_transform;

BF_INLINE uint64_t grid_point(const gapfit_transform *shape, uint64_t index) {
    return index * shape->interval + ((index & UINT32_MAX) * shape->fraction >> 32);
}

BF_INLINE uint64_t greatest_divisor(uint64_t a, uint64_t b) {
    while (b > 0) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* A column as `explain` tells it. */
typedef struct {
    size_t bins;         /* 0 if the column has no table */
    int64_t least, most; /* of the numbers that the bins can hold */
    size_t common_count; /* how many of its numbers are left out for being `common` */
    int64_t common;
} gapfit_column_summary;

typedef struct gapfit_segment_model {
    size_t start, count; /* the values that it covers */
    gapfit_transform transform;
    gapfit_column_summary steps, remainders;
} gapfit_segment_model;

#endif
