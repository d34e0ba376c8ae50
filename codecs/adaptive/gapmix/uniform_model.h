/* gapmix's model for a list with no structure: every list of the shape is as likely as any other. It has
 * nothing to learn, and comes within a few thousandths of a bit per value of the floor. */
#ifndef BITFLOOR_GAPMIX_UNIFORM_MODEL_H
#define BITFLOOR_GAPMIX_UNIFORM_MODEL_H

#include "codecs/adaptive/gapmix/range_coder.h"

/* With STEADY_FROM values still to come, the chance hardly changes from one cell to the next; with
 * SLOW_DRIFT_FROM, hardly over REFRESH_EVERY values. */
enum { STEADY_FROM = 64, SLOW_DRIFT_FROM = 1024, REFRESH_EVERY = 32 };

/* That the next of `left` values lies in the first `cell` of slack + 1 places. Exact where either is 1;
 * otherwise a Pade approximant of 1 - (1 - cell / places)^left. */
BF_INLINE uint32_t chance_in_cell(uint64_t slack, uint64_t left, uint64_t cell) {
    unsigned shift = MAX(bitlen(slack | left * cell), 30) - 30;
    uint64_t places = (slack >> shift) + ((left + (left - 1) * (cell - 1) / 2) >> shift);
    return (uint32_t)MIN((left * cell >> shift << 32) / places, UINT32_MAX);
}

typedef struct {
    uint64_t cell; /* starts as 0 */
    uint32_t chance;
} uniform_model;

/* `slack` is the largest that the gap can be. Cells of an eighth to a quarter of the mean gap are asked in
 * turn whether they hold it; within one, all places count as equally likely. */
BF_INLINE uint64_t code_uniform_gap(range_coder *coder, uniform_model *model, uint64_t slack, uint64_t left,
                                    uint64_t gap, bool decoding) {
    if (left < SLOW_DRIFT_FROM || left % REFRESH_EVERY == 0 || model->cell == 0) {
        model->cell = ((UINT64_C(1) << floor_log2_ratio(slack, left)) + 3) / 4;
        model->chance = chance_in_cell(slack, left, model->cell);
    }
    uint64_t cell = model->cell, start = 0;
    for (uint32_t chance = model->chance;
         slack - start >= cell && !code_branch(coder, chance, gap - start < cell, decoding);) {
        start += cell;
        if (left < STEADY_FROM && slack - start >= cell) chance = chance_in_cell(slack - start, left, cell);
    }
    return start + code_upto(coder, MIN(slack - start, cell - 1), gap - start, decoding);
}

#endif
