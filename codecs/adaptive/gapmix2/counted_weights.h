/* The mixing of gapmix's mixer.h, with weights that count their visits. A weight learns fast at first and
 * then settles, so a context that is rare teaches as much as it can, and one that is common adds little
 * noise. */
#ifndef BITFLOOR_GAPMIX2_COUNTED_WEIGHTS_H
#define BITFLOOR_GAPMIX2_COUNTED_WEIGHTS_H

#include "codecs/adaptive/gapmix/mixer.h"

/* The low bits hold the visits, and the others the log-odds, with 8 more bits after the point than the
 * mixer's. */
typedef uint32_t counted_weight;
enum { MOST_VISITS = 127, FINER_BITS = 8 };

/* By visits: how far an error moves the weight. */
typedef struct {
    int32_t rate[MOST_VISITS + 1];
} learning;

/* A weight's rate is `speed` bits of log-odds for an error of 1, over its visits plus `caution`. */
BF_INLINE void set_learning(learning *with, int32_t speed, int32_t caution) {
    for (int32_t visits = 0; visits <= MOST_VISITS; visits++)
        with->rate[visits] = (speed << 10) / (visits + caution);
}

BF_INLINE bool code_counted(range_coder *coder, const learning *with, int32_t prior,
                            counted_weight *const *weights, size_t count, bool bit, bool decoding) {
    int32_t odds = prior;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) odds += (int32_t)*weights[i] >> FINER_BITS;
    int32_t chance = chance_of(odds);
    bit = code_branch(coder, (uint32_t)chance << 16, bit, decoding);
    int32_t error = (bit << 16) - chance;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        uint32_t visits = *weights[i] & MOST_VISITS, change = (uint32_t)(error * with->rate[visits]);
        *weights[i] += ((change + MOST_VISITS / 2) & ~(uint32_t)MOST_VISITS) + (visits < MOST_VISITS);
    }
    return bit;
}

#endif
