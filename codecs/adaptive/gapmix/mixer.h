/* Logistic mixing, which gives the range coder the probability of a yes-or-no decision.
 *
 * The *log-odds* of a probability p are log2(p / (1 - p)). A decision's log-odds are a fixed *prior* plus one
 * learned *weight* from each of its contexts. For example, a prior of -1 and weights of 2.5 and 0.5 add up to
 * 2, which is odds of 4 to 1, or a probability of 0.8. If the answer is then yes, the error is 1 - 0.8, and
 * each of the weights rises in proportion to that error.
 *
 * Weights start at 0, so a context that has never occurred leaves the prior unchanged, and memset initialises
 * a table. There are two kinds of weight: gapmix's learn at a rate that the caller chooses, and the counted
 * weights of gapmix2 each have a rate of their own. */
#ifndef BITFLOOR_GAPMIX_MIXER_H
#define BITFLOOR_GAPMIX_MIXER_H

#include "codecs/adaptive/gapmix/range_coder.h"

/* Log-odds are fixed-point numbers with this many fraction bits. LOG_ODDS converts a constant to that
 * form. */
enum { LOG_ODDS_BITS = 18 };
#define LOG_ODDS(bits) ((int32_t)((bits) * (1 << LOG_ODDS_BITS)))

/* Returns the probability that has the given log-odds, in units of 2^-16. The result is from 1 to 65535, so
 * both outcomes of a decision are always possible. Entry i of the table is round(2^16 / (1 + 2^(16 - i /
 * 2))), and the function interpolates linearly between entries. */
BF_INLINE int32_t probability_of(int32_t log_odds) {
    static const int32_t table[] = {
        1,     1,     2,     3,     4,     6,     8,     11,    16,    23,    32,    45,    64,
        90,    128,   181,   255,   360,   508,   716,   1008,  1417,  1986,  2774,  3855,  5322,
        7282,  9845,  13107, 17118, 21845, 27146, 32768, 38390, 43691, 48418, 52429, 55691, 58254,
        60214, 61681, 62762, 63550, 64119, 64528, 64820, 65028, 65176, 65281, 65355, 65408, 65446,
        65472, 65491, 65504, 65513, 65520, 65525, 65528, 65530, 65532, 65533, 65534, 65535, 65535};
    uint32_t biased = (uint32_t)log_odds + LOG_ODDS(16);
    if (UNLIKELY(biased >= LOG_ODDS(32))) return log_odds < 0 ? 1 : 65535;
    uint32_t index = biased >> (LOG_ODDS_BITS - 1), fraction = biased % (1U << (LOG_ODDS_BITS - 1));
    return table[index] + ((table[index + 1] - table[index]) * (int32_t)fraction >> (LOG_ODDS_BITS - 1));
}

/* Hashes a context by multiplication. The high bits of the result are the well-mixed ones. */
BF_INLINE uint32_t mix_hash(uint32_t key) {
    return key * UINT32_C(0x9E3779B1);
}

/* ---- Weights with a given rate ---- */

/* Signed log-odds, stored as unsigned so that sums wrap around modulo 2^32 instead of overflowing. */
typedef uint32_t mixer_weight;

/* A weight that takes part in a decision, and its learning rate. */
typedef struct {
    mixer_weight *weight;
    int32_t rate;
} mixer_input;

/* Selects code_bit or code_branch. The choice affects only the speed, not the stream. */
typedef enum { MIX_AS_BIT, MIX_AS_BRANCH } mixer_coding;

/* Codes one bit with the log-odds `prior` plus the weights of `count` inputs, and returns the bit. Each
 * weight then gains error * rate / 2^rate_shift, where the error is the bit minus its probability, in units
 * of 2^-16. */
BF_INLINE bool code_mixed(mixer_coding coding, range_coder *coder, int32_t prior, const mixer_input *inputs,
                          size_t count, unsigned rate_shift, bool bit, bool decoding) {
    mixer_weight sum = (mixer_weight)prior;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) sum += *inputs[i].weight;
    int32_t probability = probability_of((int32_t)sum);
    bit = coding == MIX_AS_BRANCH ? code_branch(coder, (uint32_t)probability << 16, bit, decoding)
                                  : code_bit(coder, (uint32_t)probability << 16, bit, decoding);
    int32_t error = (bit << 16) - probability, rounding = 1 << rate_shift >> 1;
    error = (error + rounding) >> rate_shift;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) *inputs[i].weight += (mixer_weight)(error * inputs[i].rate);
    return bit;
}

/* ---- Counted weights ---- */

/* A weight that counts its *visits*, the decisions that it has taken part in, and learns more slowly as the
 * count grows. A rare context therefore learns as much as it can, and a common one adds little noise.
 *
 * The low 7 bits are the visits, which stop at COUNTED_MAX_VISITS. The other bits are signed log-odds, scaled
 * so that the whole word has COUNTED_EXTRA_BITS more fraction bits than a mixer_weight. */
typedef uint32_t counted_weight;
enum { COUNTED_MAX_VISITS = 127, COUNTED_EXTRA_BITS = 8 };

/* The learning rate of a counted weight for each number of visits. */
typedef struct {
    int32_t by_visits[COUNTED_MAX_VISITS + 1];
} counted_rates;

/* Fills `rates` so that an error of 1 changes a weight's log-odds by speed / (visits + damping). */
BF_INLINE void init_counted_rates(counted_rates *rates, int32_t speed, int32_t damping) {
    for (int32_t visits = 0; visits <= COUNTED_MAX_VISITS; visits++)
        rates->by_visits[visits] = (speed << 10) / (visits + damping);
}

/* Codes one bit with the log-odds `prior` plus `count` counted weights, updates those weights, and returns
 * the bit. */
BF_INLINE bool code_counted(range_coder *coder, const counted_rates *rates, int32_t prior,
                            counted_weight *const *weights, size_t count, bool bit, bool decoding) {
    int32_t log_odds = prior;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) log_odds += (int32_t)*weights[i] >> COUNTED_EXTRA_BITS;
    int32_t probability = probability_of(log_odds);
    bit = code_branch(coder, (uint32_t)probability << 16, bit, decoding);
    int32_t error = (bit << 16) - probability;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        uint32_t visits = *weights[i] & COUNTED_MAX_VISITS,
                 change = (uint32_t)(error * rates->by_visits[visits]);
        /* The change is rounded to a multiple of 128, so that it leaves the visits alone. */
        *weights[i] += ((change + COUNTED_MAX_VISITS / 2) & ~(uint32_t)COUNTED_MAX_VISITS) +
                       (visits < COUNTED_MAX_VISITS);
    }
    return bit;
}

#endif
