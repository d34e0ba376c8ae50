/* The tables of an entropy coder: Duda's asymmetric numeral systems, in their tabled form (tANS).
 *
 * There are 2^R states, dealt out to the bins in proportion to their weights. A decoder's state names a bin,
 * and also a range of next states, from which a few bits of the stream pick one. A bin with f states has f
 * ranges that together cover all states once, so it costs about R - log2 f bits. With 4 states, of which A
 * has 3:
 *
 *   state   0        1        2   3
 *   bin     A        B        A   A
 *   next    2 or 3   any      0   1
 *   bits    1        2        0   0
 *
 * An encoder knows the state that must follow and looks for the one before, so it works from the last symbol
 * to the first. */
#ifndef BITFLOOR_GAPFIT_ANS_H
#define BITFLOOR_GAPFIT_ANS_H

#include "codecs/adaptive/gapfit/bins.h"

/* An encoder counts its states from 2^R. */
typedef struct {
    struct {
        uint32_t length_bias; /* (state + this) >> 16 is how many of the state's low bits are written */
        int32_t first;        /* the other bits plus this are an index of `states` */
    } of_bin[MOST_BINS];
    uint16_t last_state[MOST_BINS]; /* one of the bin's, for a lane to end in */
    uint16_t states[MOST_STATES];   /* by bin */
} ans_encoding;

/* Both need at least as many states as bins. The second leaves the lanes to the caller. */
void bf_make_ans_encoding(const bin_table *bins, unsigned state_bits, ans_encoding *table);
void bf_make_ans_decoding(const bin_table *bins, unsigned state_bits, ans_decoder *decoder);

/* Moves to the state before. Returns the bits that lead from there to here, times 16, plus their length. */
BF_INLINE uint16_t encode_symbol(const ans_encoding *table, uint32_t *state, size_t bin) {
    uint32_t length = (*state + table->of_bin[bin].length_bias) >> 16, bits = *state & ((1U << length) - 1);
    *state = table->states[(int32_t)(*state >> length) + table->of_bin[bin].first];
    return (uint16_t)(bits << 4 | length);
}

#endif
