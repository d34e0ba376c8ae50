/* Logistic mixing of contexts. A decision's log-odds are a prior plus one weight from each context;
 * afterwards each weight moves against the error, by less the more surprises it has seen. An untouched weight
 * is 0, so a context that has seen nothing does no harm, and setting up is a memset. */
#ifndef BITFLOOR_GAPMIX_MIXER_H
#define BITFLOOR_GAPMIX_MIXER_H

#include "codecs/gapmix/range_coder.h"

enum {
    CONTEXTS = 6,
    MOST_SLOT_BITS = 11,
    INNATE_EXPERIENCE = 48,
    MOST_EXPERIENCE = 4000,
    ODDS_BITS = 13,      /* log-odds are to base 2, with this many bits after the point */
    EXPERIENCE_BITS = 12 /* a slot is a weight above, and its experience below */
};

#define ODDS(bits) ((int32_t)((bits) * (1 << ODDS_BITS)))

typedef struct {
    unsigned bits; /* of a slot's index within its context */
    uint32_t slots[CONTEXTS << MOST_SLOT_BITS];
} mixer;

BF_INLINE void start_mixer(mixer *mix, size_t count) {
    mix->bits = MIN(bitlen(count) + 3, MOST_SLOT_BITS);
    memset(mix->slots, 0, (size_t)CONTEXTS * sizeof *mix->slots << mix->bits);
}

/* The chance, in units of 2^-16, between the entries round(2^16 / (1 + 2^(16 - i / 2))) of this table. */
BF_INLINE int32_t chance_of(int32_t odds) {
    static const int32_t table[] = {
        1,     1,     2,     3,     4,     6,     8,     11,    16,    23,    32,    45,    64,
        90,    128,   181,   255,   360,   508,   716,   1008,  1417,  1986,  2774,  3855,  5322,
        7282,  9845,  13107, 17118, 21845, 27146, 32768, 38390, 43691, 48418, 52429, 55691, 58254,
        60214, 61681, 62762, 63550, 64119, 64528, 64820, 65028, 65176, 65281, 65355, 65408, 65446,
        65472, 65491, 65504, 65513, 65520, 65525, 65528, 65530, 65532, 65533, 65534, 65535, 65535};
    int32_t at = MIN(MAX(odds + ODDS(16), 0), ODDS(32) - 1), index = at >> (ODDS_BITS - 1),
            share = at % ODDS(0.5);
    return table[index] + ((table[index + 1] - table[index]) * share >> (ODDS_BITS - 1));
}

BF_INLINE uint32_t scatter(uint32_t key) {
    return key * UINT32_C(0x9E3779B1);
}

/* keys[i] names this decision in context i; only the first `used` contexts take part. */
BF_INLINE bool code_mixed(range_coder *coder, mixer *mix, int32_t prior, const uint32_t *keys, size_t used,
                          bool bit, bool decoding) {
    static const int32_t rates[CONTEXTS] = {256, 1024, 48, 256, 96, 128};
    uint32_t *slots[CONTEXTS], held[CONTEXTS], sum = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < used; i++) {
        slots[i] = &mix->slots[(i << mix->bits) + (scatter(keys[i]) >> (32 - mix->bits))];
        sum += held[i] = *slots[i];
    }
    int32_t chance = chance_of(prior + ((int32_t)sum >> EXPERIENCE_BITS));
    bit = code_bit(coder, (uint32_t)chance << 16, bit, decoding);

    int32_t error = (bit << 16) - chance;
    uint32_t surprise = (uint32_t)(error < 0 ? -error : error) >> 14;
#pragma GCC unroll 8
    for (size_t i = 0; i < used; i++) {
        uint32_t experience = (uint32_t)low_bits(held[i], EXPERIENCE_BITS);
        int32_t step = (error * rates[i] >> floor_log2(experience + INNATE_EXPERIENCE)) + 128;
        *slots[i] = held[i] + ((uint32_t)(step >> 8) << EXPERIENCE_BITS) +
                    (experience < MOST_EXPERIENCE ? surprise : 0);
    }
    return bit;
}

#endif
