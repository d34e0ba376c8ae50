/* The encoder's side of the transforms of model.h: choosing one for a segment, and applying it to get the
 * columns. grids.c proposes grids, and transform.c does the rest. */
#ifndef BITFLOOR_GAPFIT_TRANSFORM_H
#define BITFLOOR_GAPFIT_TRANSFORM_H

#include "codecs/adaptive/gapfit/bins.h"

/* ---- Segments ---- */

typedef struct {
    /* count + 1 offsets. The first is 0, for the value before the segment, so value i has offsets[i + 1]. */
    const uint64_t *offsets;
    size_t count;
    uint64_t unit;
    uint64_t base; /* the value before the segment, divided by the unit and rounded down */
} gapfit_segment;

/* Makes a segment of the `count` values that follow values[before]. The unit is the greatest common divisor
 * of their gaps, or 1 if all gaps are 0. The segment points to `offsets`, which needs count + 1 elements. */
gapfit_segment bf_load_segment(const void *values, bool wide, size_t before, size_t count, uint64_t *offsets);

/* Returns the distance, in units, from the previous value to the segment's value at `index`. */
BF_INLINE uint64_t segment_gap(const gapfit_segment *segment, size_t index) {
    return segment->offsets[index + 1] - segment->offsets[index];
}

/* ---- Fits ---- */

/* A *fit* is a transform, together with the encoder's rule for assigning a grid point to each offset. The
 * rule is to take the point at or below offset + phase. A phase of 0 rounds down, and a phase of half the
 * interval rounds to the nearest point.
 *
 * The rule is not part of the format. Any point would decode correctly, because the remainder makes up the
 * difference. The division by the interval may therefore be an approximate multiplication. */
typedef struct {
    gapfit_transform transform;
    uint64_t phase;
    uint64_t reciprocal; /* about 2^(64 + shift) / interval */
    unsigned shift;
} gapfit_fit;

/* Returns a fit with a grid that does not drift, and without differences. The interval must be at least 2.
 * The reciprocal is exact if the interval is a power of two. */
static inline gapfit_fit make_grid_fit(uint64_t unit, uint64_t interval, uint32_t fraction, uint64_t phase) {
    assert(interval >= 2);
    unsigned length = bitlen(interval);
    /* The interval and its fraction, shifted so that the leading one is bit 63. */
    uint64_t normalised = (uint64_t)(((uint128)interval << 32 | fraction) << 32 >> length);
    return (gapfit_fit){.transform = {.unit = unit, .interval = interval, .fraction = fraction},
                        .phase = phase,
                        .reciprocal = (uint64_t)(((uint128)1 << 126) / normalised),
                        .shift = length - 2};
}

/* Returns the index of the grid point that the fit assigns to an offset. The fit must have a grid. */
BF_INLINE uint64_t grid_index(const gapfit_fit *fit, uint64_t offset) {
    return (uint64_t)((uint128)(offset + fit->phase) * fit->reciprocal >> 64) >> fit->shift;
}

/* ---- Choosing and applying a fit ---- */

/* The tests in grids.c propose up to 2 grids for bit fields, 2 for a divisor, 2 for a clock and 3 for a
 * sieve. */
enum { GAPFIT_MAX_GRIDS = 9 };

typedef struct {
    gapfit_fit items[GAPFIT_MAX_GRIDS];
    size_t count;
} gapfit_grid_list;

/* Fills `grids` with the grids that quick tests suggest for the segment. Usually there are none. */
void bf_propose_grids(const gapfit_segment *segment, gapfit_grid_list *grids);

/* Returns the fit under which the segment is estimated to be smallest. Differences are considered with a lag
 * of 1, and with a period of the steps that is at least `shortest_period`. */
gapfit_fit bf_choose_fit(binning_scratch *scratch, const gapfit_segment *segment, size_t shortest_period);

/* Computes the first column, of segment->count numbers: the steps, or their differences if the order is not
 * 0. */
void bf_compute_steps(const gapfit_fit *fit, const gapfit_segment *segment, uint64_t *steps);

/* Computes the second column, of segment->count remainders. The fit must have a grid. */
void bf_compute_remainders(const gapfit_fit *fit, const gapfit_segment *segment, uint64_t *remainders);

#endif
