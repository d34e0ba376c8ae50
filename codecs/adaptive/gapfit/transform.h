/* A segment of a list as the encoder sees it, and the way from there to its columns. */
#ifndef BITFLOOR_GAPFIT_TRANSFORM_H
#define BITFLOOR_GAPFIT_TRANSFORM_H

#include "codecs/adaptive/gapfit/bins.h"

typedef struct {
    const uint64_t *offsets; /* count + 1 of them: the first is the 0 of the value before the segment */
    size_t count;
    uint64_t unit;
    uint64_t base; /* the value before the segment, in whole units */
} gapfit_segment;

BF_INLINE uint64_t gap_in(const gapfit_segment *from, size_t index) {
    return from->offsets[index + 1] - from->offsets[index];
}

/* A transform, with what the encoder needs to pick a grid point for each offset: the one that is at or below
 * offset + phase. It may pick any, since the remainder makes up for it, so a reciprocal is exact enough. */
typedef struct {
    gapfit_transform transform;
    uint64_t phase, reciprocal;
    unsigned shift;
} fit;

/* For an interval of at least 2. The result is exact for a power of two. */
static inline fit grid_fit(uint64_t unit, uint64_t interval, uint32_t fraction, uint64_t phase) {
    assert(interval >= 2);
    unsigned length = bitlen(interval);
    uint64_t leading = (uint64_t)(((uint128)interval << 32 | fraction) << 32 >> length);
    return (fit){{unit, interval, fraction, false, 0, 0},
                 phase,
                 (uint64_t)(((uint128)1 << 126) / leading),
                 length - 2};
}

BF_INLINE uint64_t grid_index(const fit *grid, uint64_t offset) {
    return (uint64_t)((uint128)(offset + grid->phase) * grid->reciprocal >> 64) >> grid->shift;
}

/* These two give the columns' numbers for the value of that index, before any differences are taken. A grid
 * that drifts starts anew at each value. It has no fraction, so its points add up. */
BF_INLINE uint64_t step_at(const fit *with, const gapfit_segment *from, size_t index) {
    if (with->transform.interval == 0) return gap_in(from, index);
    if (with->transform.drifts) return grid_index(with, gap_in(from, index));
    return grid_index(with, from->offsets[index + 1]) - (index ? grid_index(with, from->offsets[index]) : 0);
}

BF_INLINE uint64_t remainder_at(const fit *with, const gapfit_segment *from, size_t index) {
    assert(!with->transform.drifts || with->transform.fraction == 0);
    uint64_t offset = with->transform.drifts ? gap_in(from, index) : from->offsets[index + 1];
    return offset - grid_point(&with->transform, grid_index(with, offset));
}

/* The `count` values after index `before`, in their greatest common unit. */
gapfit_segment bf_take_segment(const void *values, bool wide, size_t before, size_t count, uint64_t *offsets);

void bf_take_steps(const fit *with, const gapfit_segment *from, uint64_t *steps);
void bf_take_remainders(const fit *with, const gapfit_segment *from, uint64_t *remainders);

/* Quick tests for the grids that a segment may lie on. They only propose: search.h weighs what they find. */

enum { MOST_GRIDS = 9 };

typedef struct {
    fit items[MOST_GRIDS];
    size_t count;
} grid_list;

void bf_propose_grids(const gapfit_segment *from, grid_list *grids);

/* Finds the transform under which a segment is the smallest. */

fit bf_search_transform(binning *work, const gapfit_segment *from, size_t shortest_period);

#endif
