/* The state of a decoder for tabled asymmetric numeral systems (tANS, by Jarek Duda), which the kernel
 * decode_bins runs.
 *
 * A symbol is a *bin*: a range of 2^width consecutive numbers. To decode a number, the decoder looks up its
 * state's *entry*, which names a bin and says how many bits of the stream to read. Those bits are the
 * *field*. The field's high bits are the number's offset in its bin. Its low bits, added to the entry's base,
 * give the next state.
 *
 * For example, take an entry with base 40 and 2 state bits, whose bin has width 3 and starts at 100. The
 * field 101 11 then gives the number 100 + 5 and the next state 40 + 3.
 *
 * Several states, the decoder's *lanes*, take turns on one stream: number i uses lane i % lanes. So the table
 * look-up for one number need not wait for the number before. */
#ifndef BITFLOOR_ANS_DECODER_H
#define BITFLOOR_ANS_DECODER_H

#include "common/integers.h"

enum { MOST_STATE_BITS = 12, MOST_STATES = 1 << MOST_STATE_BITS, MOST_BINS = 512, MOST_LANES = 64 };

/* The kernels use vectors if the decoder has this many lanes. decode_small_bins also does with MOST_LANES. */
enum { VECTOR_LANES = 32 };

/* The parts of an entry. These macros also work on a vector of entries. */
#define FIELD_LENGTH(entry) ((entry)&127)       /* the bin's width plus the state bits */
#define STATE_LENGTH(entry) ((entry) >> 7 & 15) /* the state bits: the field's low bits */
#define BASE_STATE(entry) ((entry) >> 11 & (MOST_STATES - 1))
#define BIN_OF(entry) ((entry) >> 23)

/* Returns the entry for a state. `bin` must be under MOST_BINS, and `bin_width` at most 64. So that no stream
 * can lead outside the table, base + 2^state_length must not exceed the number of states. */
BF_INLINE uint32_t state_entry(uint32_t bin, uint32_t bin_width, uint32_t base, uint32_t state_length) {
    return bin << 23 | base << 11 | state_length << 7 | (bin_width + state_length);
}

typedef struct {
    const uint64_t *lower;         /* each bin's first number */
    size_t lanes;                  /* at most MOST_LANES */
    unsigned longest_field;        /* in bits; no entry's FIELD_LENGTH is larger */
    uint32_t states[MOST_LANES];   /* in turn order: states[0] decodes the next number */
    uint32_t entries[MOST_STATES]; /* indexed by state */
} ans_decoder;

/* The kernel decode_small_bins uses *joined entries*. Each has an entry in its low half, and the low 32 bits
 * of the bin's first number in its high half, so that one load fetches both. */
BF_INLINE uint64_t joined_entry(uint32_t entry, uint64_t lower) {
    return lower << 32 | entry;
}

#endif
