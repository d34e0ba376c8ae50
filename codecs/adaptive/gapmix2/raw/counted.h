/* Codes a column of few different values, or of few different steps, by nothing but their counts so far.
 *
 * If the numbers are independent, nothing can be gained over their entropy, and the aim is to lose nothing.
 * gapfit loses a little to the precision of its tables, and the column model to the noise of its contexts.
 * Exact counts lose only about half of log2(count) bits for each different number. */
#ifndef BITFLOOR_GAPMIX2_COUNTED_H
#define BITFLOOR_GAPMIX2_COUNTED_H

#include "codecs/adaptive/gapmix2/raw/predictor.h"

enum { LARGEST_COUNTED_SPAN = 255 };

typedef struct {
    bool on_differences;
    uint64_t low, span; /* the values or differences after the first value are from low to low + span */
} counted_plan;

/* Codes the values after the first. A decoder passes the column's array as `out`.
 *
 * A number is found by halving its range. The odds of each decision are those of how often it has gone each
 * way, plus a half (the Krichevsky-Trofimov estimate). No two decisions have the same split, so the split
 * identifies their counts. */
BF_INLINE void code_by_counts(range_coder *coder, const raw_column *column, counted_plan plan, void *out,
                              bool decoding) {
    assert(plan.span <= LARGEST_COUNTED_SPAN);
    uint32_t counts[LARGEST_COUNTED_SPAN + 1][2] = {{0}};
    for (size_t i = 1; i < column->count; i++) {
        uint64_t base = plan.low + (plan.on_differences ? column_at(column, i - 1) : 0),
                 number = decoding ? 0 : column_at(column, i) - base, low = 0;
        for (uint64_t high = plan.span; low < high;) {
            uint64_t split = (low + high + 1) / 2;
            uint32_t *count = counts[split];
            uint64_t probability = ((2 * (uint64_t)count[1] + 1) << 31) / (count[0] + count[1] + 1);
            bool bit = code_bit(coder, (uint32_t)probability, number >= split, decoding);
            if (++count[bit] >> 24) count[0] /= 2, count[1] /= 2;
            low = bit ? split : low;
            high = bit ? high : split - 1;
        }
        if (decoding) set_value(out, i, base + low, column->wide);
    }
}

#endif
