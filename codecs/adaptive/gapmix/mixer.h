/* Logistic mixing of contexts. A decision's log-odds are a prior plus one weight from each context;
 * afterwards each weight moves against the error. An untouched weight is 0, so a context that has seen
 * nothing does no harm, and setting up is a memset. */
#ifndef BITFLOOR_GAPMIX_MIXER_H
#define BITFLOOR_GAPMIX_MIXER_H

#include "codecs/adaptive/gapmix/range_coder.h"

/* Log-odds are to base 2, with this many bits after the point. Sums of them wrap round, modulo 2^32. */
enum { ODDS_BITS = 18 };
typedef uint32_t weight;

#define ODDS(bits) ((int32_t)((bits) * (1 << ODDS_BITS)))

/* The chance, in units of 2^-16, between the entries round(2^16 / (1 + 2^(16 - i / 2))) of this table. */
BF_INLINE int32_t chance_of(int32_t odds) {
    static const int32_t table[] = {
        1,     1,     2,     3,     4,     6,     8,     11,    16,    23,    32,    45,    64,
        90,    128,   181,   255,   360,   508,   716,   1008,  1417,  1986,  2774,  3855,  5322,
        7282,  9845,  13107, 17118, 21845, 27146, 32768, 38390, 43691, 48418, 52429, 55691, 58254,
        60214, 61681, 62762, 63550, 64119, 64528, 64820, 65028, 65176, 65281, 65355, 65408, 65446,
        65472, 65491, 65504, 65513, 65520, 65525, 65528, 65530, 65532, 65533, 65534, 65535, 65535};
    uint32_t at = (uint32_t)odds + ODDS(16);
    if (UNLIKELY(at >= ODDS(32))) return odds < 0 ? 1 : 65535;
    uint32_t index = at >> (ODDS_BITS - 1), share = at % (1U << (ODDS_BITS - 1));
    return table[index] + ((table[index + 1] - table[index]) * (int32_t)share >> (ODDS_BITS - 1));
}

/* A weight that takes part in a decision, and how fast it learns: by error * rate / 2^rate_shift. */
typedef struct {
    weight *at;
    int32_t rate;
} mixer_input;

typedef enum { AS_BIT, AS_BRANCH } coding; /* by code_bit or by code_branch */

BF_INLINE bool code_mixed(coding way, range_coder *coder, int32_t prior, const mixer_input *inputs,
                          size_t count, unsigned rate_shift, bool bit, bool decoding) {
    weight sum = (weight)prior;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) sum += *inputs[i].at;
    int32_t chance = chance_of((int32_t)sum);
    bit = way == AS_BRANCH ? code_branch(coder, (uint32_t)chance << 16, bit, decoding)
                           : code_bit(coder, (uint32_t)chance << 16, bit, decoding);
    int32_t error = (bit << 16) - chance, half = 1 << rate_shift >> 1;
    error = (error + half) >> rate_shift;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) *inputs[i].at += (weight)(error * inputs[i].rate);
    return bit;
}

#endif
