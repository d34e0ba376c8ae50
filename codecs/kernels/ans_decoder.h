/* The decoder of a tabled entropy coder (tANS) whose symbols are bins of numbers.
 *
 * A state's entry says how many bits of the stream to take: its *field*. The field's low bits, added to the
 * entry's base, are the next state. Its other bits, added to the first number of the entry's bin, are the
 * result. Several states take turns, the *lanes*, so that none waits for the one before. */
#ifndef BITFLOOR_ANS_DECODER_H
#define BITFLOOR_ANS_DECODER_H

#include "common/integers.h"

enum { MOST_STATE_BITS = 12, MOST_STATES = 1 << MOST_STATE_BITS, MOST_BINS = 512, MOST_LANES = 32 };

/* These take a vector of entries too. */
#define FIELD_LENGTH(entry) ((entry)&127)
#define STATE_LENGTH(entry) ((entry) >> 7 & 15)
#define BASE_STATE(entry) ((entry) >> 11 & (MOST_STATES - 1))
#define BIN_OF(entry) ((entry) >> 23)

BF_INLINE uint32_t state_entry(uint32_t bin, uint32_t bin_width, uint32_t base, uint32_t state_length) {
    return bin << 23 | base << 11 | state_length << 7 | (bin_width + state_length);
}

/* No base plus its bits passes the last state, so any stream is safe. */
typedef struct {
    const uint64_t *lower; /* each bin's first number */
    size_t lanes;
    unsigned longest_field;
    uint32_t states[MOST_LANES]; /* from the lane whose turn it is */
    uint32_t entries[MOST_STATES];
} ans_decoder;

#endif
