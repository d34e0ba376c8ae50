/* Tables of bins. A *bin* is a range of 2^width numbers. Each number of a column is coded in two parts: its
 * bin, by an entropy coder, and its position within the bin, in `width` raw bits. For example, 21 is position
 * 5 in the bin of width 3 that covers 16 to 23.
 *
 * Measured from the table's *origin*, each bin starts at a multiple of its own size. A power of two wastes no
 * raw bits, and the alignment makes the table small: a bin that directly follows the previous one needs a
 * single bit for its location. A bin may be inside another. For example, a frequent number can have a bin of
 * width 0 inside the wide bin of its rare neighbours.
 *
 * binning.c chooses the bins for a column. bins.c writes and reads a table, and sets up its entropy coder. */
#ifndef BITFLOOR_GAPFIT_BINS_H
#define BITFLOOR_GAPFIT_BINS_H

#include "codecs/adaptive/gapfit/model.h"
#include "codecs/adaptive/gapfit/stream.h"
#include "codecs/io/logarithm.h"

/* ---- The table ---- */

enum { GAPFIT_MAX_ROOT = 4095 };

typedef struct {
    size_t count;              /* from 1 to MOST_BINS */
    uint64_t origin;           /* the encoder uses the column's smallest number, compared as signed */
    uint64_t lower[MOST_BINS]; /* each bin's first number, with the origin already added */
    uint8_t width[MOST_BINS];  /* from 0 to 64 */
    /* The square root of each bin's weight, from 1 to GAPFIT_MAX_ROOT. A count of n has a random error of
     * about the square root of n, so more precision would not be worth its bits. */
    uint16_t root[MOST_BINS];
} gapfit_bins;

/* Returns the bin's weight. The coder takes a bin's probability to be proportional to its weight. */
BF_INLINE uint32_t bin_weight(const gapfit_bins *bins, size_t bin) {
    return (uint32_t)bins->root[bin] * bins->root[bin];
}

/* Writes the table. If there is only one bin, it must start at the origin. */
void bf_put_bins(bit_writer *out, const gapfit_bins *bins);

/* Reads the table of a column of `count` numbers. The table is safe to use even if the stream is damaged. */
void bf_read_bins(gapfit_reader *in, size_t count, gapfit_bins *bins);

/* Returns the distance from the origin to the last number of any bin. */
uint64_t bf_span_of_bins(const gapfit_bins *bins);

/* Sets the summary's number of bins and its range. Leaves the other members unchanged. */
void bf_summarise_bins(const gapfit_bins *bins, gapfit_column_summary *summary);

/* ---- Choosing the bins ---- */

enum { BINNING_MAX_SAMPLE = 4096, BINNING_MAX_BUCKETS = 2048, BINNING_MAX_PRECISION = 7 };

/* An aligned range of 2^width numbers, measured from the origin, and how many of a column's numbers it
 * has. */
typedef struct {
    uint64_t lower;
    uint32_t width, count;
} binning_range;

/* Scratch memory for choosing bins, which needs no initialisation. A *bucket* is a range of numbers that all
 * go to the same bin, so a bin consists of one or more buckets. */
typedef struct {
    uint64_t sample[2][BINNING_MAX_SAMPLE]; /* the sample, and room to partition it */
    size_t bucket_count;
    /* Where each bucket starts, ascending from 0. A bucket extends to the start of the next one. The second
     * half of the array is room to pad it for a binary search. */
    uint64_t starts[2 * BINNING_MAX_BUCKETS];
    binning_range buckets[BINNING_MAX_BUCKETS];         /* the smallest range around each bucket's numbers */
    uint32_t tallies[BINNING_MAX_BUCKETS][4];           /* four partial counts per bucket */
    uint16_t first_bucket[65 << BINNING_MAX_PRECISION]; /* an index of `starts` by a number's leading bits */
    uint16_t used[BINNING_MAX_BUCKETS];                 /* the buckets that are not empty, in order */
    uint16_t bin_of[BINNING_MAX_BUCKETS];               /* the bin of each bucket that is not empty */
} binning_scratch;

/* Estimates the size of a column of `count` numbers, including its table, from a sample of the column. The
 * sample must have from 1 to BINNING_MAX_SAMPLE numbers. */
bit_cost bf_estimate_column(binning_scratch *scratch, const uint64_t *sample, size_t sample_size,
                            size_t count);

/* Chooses the bins for a column of at least one number, and stores the bin of each number in `symbols`.
 * Returns the estimated size of the column, including its table. */
bit_cost bf_fit_bins(const bf_kernels *kernels, binning_scratch *scratch, const uint64_t *numbers,
                     size_t count, gapfit_bins *bins, uint16_t *symbols);

/* Like bf_fit_bins, but slower on a short column. Finds more of the numbers that deserve a bin of their
 * own. */
bit_cost bf_fit_bins_thoroughly(const bf_kernels *kernels, binning_scratch *scratch, const uint64_t *numbers,
                                size_t count, gapfit_bins *bins, uint16_t *symbols);

/* ---- The entropy coder ---- */

/* The coder is Duda's asymmetric numeral systems, in the tabled form (tANS). Its symbols are the bins.
 *
 * There are 2^R states, where R is called `state_bits` in the code. They are assigned to the bins in
 * proportion to the weights. The decoder's state determines a bin and a range of next states, and a few bits
 * of the stream select one state from that range. The ranges of a bin's f states together cover every state
 * once, so the bin costs about R - log2 f bits. Here is a coder with 4 states, of which bin A has 3:
 *
 *   state         0     1        2   3
 *   bin           B     A        A   A
 *   next state    any   2 or 3   0   1
 *   bits read     2     1        0   0
 *
 * Given a bin and the next state, only one current state is possible. The encoder looks that state up, so it
 * works from the last symbol to the first. The decoder is in codecs/kernels/ans_decoder.h. */

/* The encoder's tables. The encoder adds 2^R to every state, so its states run from 2^R to 2^(R+1) - 1. */
typedef struct {
    struct {
        uint32_t length_bias; /* (state + length_bias) >> 16 is how many low bits of the state are written */
        int32_t index_bias;   /* the state's other bits plus index_bias are an index of `states` */
    } of_bin[MOST_BINS];
    uint16_t last_state[MOST_BINS]; /* a state of each bin, for a symbol that has no next state */
    uint16_t states[MOST_STATES];   /* all states, grouped by bin and ascending within a bin */
} ans_encoding;

/* Builds the encoder's tables. There must be at least as many states as bins. */
void bf_make_ans_encoding(const gapfit_bins *bins, unsigned state_bits, ans_encoding *table);

/* Builds the decoder's table. There must be at least as many states as bins. The caller sets the decoder's
 * lanes and their states, and must keep `bins` alive, because the decoder points into it. */
void bf_make_ans_decoding(const bf_kernels *kernels, const gapfit_bins *bins, unsigned state_bits,
                          ans_decoder *decoder);

/* Encodes one symbol, by replacing *state with the state of `bin` that precedes it. Returns a *state code*:
 * the bits that take the decoder from the new state to the old one, times 16, plus the number of those
 * bits. */
BF_INLINE uint16_t ans_encode_symbol(const ans_encoding *table, uint32_t *state, size_t bin) {
    uint32_t length = (*state + table->of_bin[bin].length_bias) >> 16, bits = *state & ((1U << length) - 1);
    *state = table->states[(int32_t)(*state >> length) + table->of_bin[bin].index_bias];
    return (uint16_t)(bits << 4 | length);
}

#endif
