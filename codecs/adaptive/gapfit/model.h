/* The model that gapfit fits to each *segment* of a list, which is a run of consecutive values. The model is
 * a reversible *transform* that turns the values into one or two *columns* of small numbers, with one number
 * per value in each column.
 *
 * A value's *offset* is its distance from the value before the segment, divided by the segment's *unit*. In
 * the simplest case there is one column, which holds the *steps* from each offset to the next.
 *
 * A transform may also have a *grid*: the multiples of an *interval*. Each offset is then a grid point plus a
 * *remainder*. The steps count grid points, and the remainders form a second column:
 *
 *   values, after 7000    12010  16990  27000  32020
 *   offsets, unit 10        501    999   2000   2502
 *   steps, interval 500       1      1      2      1
 *   remainders                1     -1      0      2
 *
 * A grid describes a clock with jitter, an alignment with exceptions, or the time field of an id whose other
 * fields become the remainder.
 *
 * Finally, each step may be replaced by its difference from the step `lag` places before, which leaves zeros
 * where the steps are periodic. The numbers in a column are signed, but are kept in uint64_t and wrap around
 * modulo 2^64. */
#ifndef BITFLOOR_GAPFIT_MODEL_H
#define BITFLOOR_GAPFIT_MODEL_H

#include "common/integers.h"

enum { GAPFIT_MAX_ORDER = 3 };

typedef struct {
    uint64_t unit;     /* at least 1; divides every gap of the segment */
    uint64_t interval; /* the whole part of the grid's interval, in units; 0 if there is no grid */
    uint32_t fraction; /* the fractional part of the interval, in units of 2^-32 */
    /* If true, the grid restarts at each value, so a remainder shifts all later values too. This suits a
     * timer that waits for an interval after each event. If false, a remainder affects only its own value. */
    bool drifts;
    unsigned order; /* how many times the steps are replaced by their differences */
    size_t lag;     /* the distance between the two steps of a difference; unused if `order` is 0 */
} gapfit_transform;

/* Returns the offset of the grid point with the given index. The fraction applies to the low 32 bits of the
 * index alone, so that a decoder of 32-bit values never needs the higher bits. */
BF_INLINE uint64_t grid_point(const gapfit_transform *transform, uint64_t index) {
    return index * transform->interval + ((index & UINT32_MAX) * transform->fraction >> 32);
}

/* Returns the greatest common divisor, by Euclid's algorithm. If one number is 0, returns the other. */
BF_INLINE uint64_t greatest_divisor(uint64_t a, uint64_t b) {
    while (b > 0) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Describes how a column was coded. columns.h explains sparse columns, and bins.h explains bins. In a sparse
 * column, the first three members describe the exceptions. */
typedef struct {
    size_t bins;         /* the number of bins; 0 if the column has no table */
    int64_t least, most; /* the range of the numbers that the bins can hold */
    size_t common_count; /* how many numbers are omitted because they equal `common`; 0 unless sparse */
    int64_t common;
} gapfit_column_summary;

/* What the decoder reports about a segment when a stream is being described. */
typedef struct gapfit_segment_model {
    size_t start, count; /* the index of the segment's first value in the list, and its number of values */
    gapfit_transform transform;
    gapfit_column_summary steps, remainders;
} gapfit_segment_model;

#endif
