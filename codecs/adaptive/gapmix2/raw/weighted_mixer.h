/* Codes a yes-or-no decision by a weighted sum of the log-odds of eight *counters*, each of which has learnt
 * the decision's probability in one context. The weights are learned too. This is the mixing of Matt
 * Mahoney's PAQ. gapmix's mixer adds up its contexts without weights, so it cannot learn to ignore one, and
 * most contexts are useless on any one column.
 *
 * The eight counters are the lanes of one vector. The vectors are the compiler's own and hold integers, so
 * every CPU computes the same result. */
#ifndef BITFLOOR_GAPMIX2_WEIGHTED_MIXER_H
#define BITFLOOR_GAPMIX2_WEIGHTED_MIXER_H

#include "codecs/adaptive/gapmix/mixer.h"
#include "codecs/io/logarithm.h"

enum { MIXER_LANES = 8 };
typedef int32_t signed_lanes __attribute__((vector_size(4 * MIXER_LANES), aligned(4)));
typedef uint32_t wrapping_lanes __attribute__((vector_size(4 * MIXER_LANES), aligned(4)));

/* Makes a vector of an array. Naming each lane lets the compiler keep the array out of memory. */
#define LANES_OF(a) ((signed_lanes){(a)[0], (a)[1], (a)[2], (a)[3], (a)[4], (a)[5], (a)[6], (a)[7]})

/* ---- Counters ---- */

/* The high 20 bits are the probability of a 1, minus a half, as a signed number. The low 12 bits are the
 * counter's *age*, and a counter of 0 is a new one. Each visit moves the probability towards the bit at the
 * rate (COUNTER_FIRST_RATE - age) / 2^12. The rate starts at 2/3 and falls about as 1 / visits does. */
typedef int32_t bit_counter;
enum { COUNTER_AGE_BITS = 12, COUNTER_FIRST_RATE = 2731, COUNTER_HALF = 1 << 19, STRETCH_BITS = 11 };

/* The rates at which counters settle. They then remember about the last 1,024, 256 and 16 visits. */
enum { SLOW_RATE = 4, MEDIUM_RATE = 16, FAST_RATE = 256 };

/* The log-odds of each probability, in units of 2^-8. */
typedef struct {
    int16_t of[1 << STRETCH_BITS];
} stretch_table;

static inline void fill_stretch_table(stretch_table *table) {
    const size_t entries = COUNT_OF(table->of);
    for (size_t i = 0; i < entries / 2; i++) {
        bit_cost log_odds = (log2_of(2 * (entries - i) - 1) - log2_of(2 * i + 1)) >> 8;
        table->of[i] = (int16_t)-log_odds;
        table->of[entries - 1 - i] = (int16_t)log_odds;
    }
}

BF_INLINE int32_t log_odds_of(const stretch_table *table, bit_counter counter) {
    return table->of[(counter >> (32 - STRETCH_BITS)) + (1 << STRETCH_BITS) / 2];
}

/* ---- Decisions ---- */

/* A counter's weight is `steady` plus `young` times twice its rate, so that the mixer can trust a counter
 * more as it gets older. Weights are in units of 2^-16, and wrap around instead of overflowing. */
typedef struct {
    wrapping_lanes steady, young;
} lane_weights;

/* Every weight starts at a quarter, and at less for a young counter. */
static inline void start_weights(lane_weights *weights, size_t count) {
    for (size_t i = 0; i < count; i++)
        weights[i] = (lane_weights){(wrapping_lanes){0} + (1 << 14), (wrapping_lanes){0} - (1 << 13)};
}

/* What one decision is mixed from. */
typedef struct {
    bit_counter *counters[MIXER_LANES];
    /* 1 for a counter of the bit, -1 for a counter of its opposite, and 0 for a counter that takes no
     * part. */
    int32_t signs[MIXER_LANES];
    int32_t fixed_odds[MIXER_LANES];  /* log-odds that are added to those of the counters */
    int32_t least_rates[MIXER_LANES]; /* a counter's rate stops falling here; a high limit forgets quickly */
} mixer_lanes;

/* Codes one bit and returns it. The counters learn the bit, and the weights move down the gradient of its
 * cost. *decisions counts the calls, since the weights learn faster at first.
 *
 * A slow counter's changes are often below one unit. A *dither*, which runs through all 12-bit numbers,
 * rounds them up as often as their fractions say. */
BF_INLINE bool code_weighted(range_coder *coder, const stretch_table *table, const mixer_lanes *lanes,
                             lane_weights *weights, uint64_t *decisions, bool bit, bool decoding) {
    bit_counter *const *at = lanes->counters;
    signed_lanes counters = {*at[0], *at[1], *at[2], *at[3], *at[4], *at[5], *at[6], *at[7]};
    signed_lanes odds = {log_odds_of(table, *at[0]), log_odds_of(table, *at[1]), log_odds_of(table, *at[2]),
                         log_odds_of(table, *at[3]), log_odds_of(table, *at[4]), log_odds_of(table, *at[5]),
                         log_odds_of(table, *at[6]), log_odds_of(table, *at[7])};
    signed_lanes signs = LANES_OF(lanes->signs),
                 rates = COUNTER_FIRST_RATE - (counters & ((1 << COUNTER_AGE_BITS) - 1));
    odds = odds * signs + LANES_OF(lanes->fixed_odds);
    signed_lanes young_odds = odds * rates >> (COUNTER_AGE_BITS - 1);
    wrapping_lanes terms = (wrapping_lanes)((signed_lanes)weights->steady >> 4) * (wrapping_lanes)odds +
                           (wrapping_lanes)((signed_lanes)weights->young >> 4) * (wrapping_lanes)young_odds;
    terms += (wrapping_lanes){terms[4], terms[5], terms[6], terms[7], terms[0], terms[1], terms[2], terms[3]};
    terms += (wrapping_lanes){terms[2], terms[3], terms[0], terms[1], terms[6], terms[7], terms[4], terms[5]};
    int32_t probability = probability_of((int32_t)(terms[0] + terms[1]) >> (20 - LOG_ODDS_BITS));
    bit = code_bit(coder, (uint32_t)probability << 16, bit, decoding);

    ++*decisions;
    int32_t error = (bit << 16) - probability;
    int32_t slowdown = 9 + (int32_t)MIN(bitlen(*decisions | 512), 22) / 2, rounding = 1 << slowdown >> 1;
    weights->steady += (wrapping_lanes)((odds * error + rounding) >> slowdown);
    weights->young += (wrapping_lanes)((young_odds * error + rounding) >> slowdown);

    int32_t dither = (int32_t)(mix_hash((uint32_t)*decisions) >> (32 - COUNTER_AGE_BITS));
    signed_lanes targets = signs * (bit ? COUNTER_HALF - 1 : 1 - COUNTER_HALF);
    signed_lanes moves = ((targets - (counters >> COUNTER_AGE_BITS)) * rates + dither) >> COUNTER_AGE_BITS;
    signed_lanes is_too_fast = (LANES_OF(lanes->least_rates) - rates) >> 31;
    signed_lanes ageing = ((rates * rates * 3 >> 2) + dither) >> COUNTER_AGE_BITS & is_too_fast;
    counters += (moves * (1 << COUNTER_AGE_BITS) + ageing) & -(signs & 1);
#pragma GCC unroll 8
    for (size_t lane = 0; lane < MIXER_LANES; lane++) *at[lane] = counters[lane];
    return bit;
}

#endif
