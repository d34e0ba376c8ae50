/* A table of bins. A number is coded as its bin, by an entropy coder, and its place in the bin, in plain
 * bits.
 *
 * Counted from the origin, a bin is an aligned range of 2^width numbers, so no plain bit is wasted and a bin
 * that follows on from the last takes one bit to place. Bins may lie within others: a frequent number has its
 * own, inside the wide one of its rare neighbours. */
#ifndef BITFLOOR_GAPFIT_BINS_H
#define BITFLOOR_GAPFIT_BINS_H

#include "codecs/adaptive/gapfit/model.h"
#include "codecs/adaptive/gapfit/stream.h"
#include "codecs/io/logarithm.h"

enum { HEAVIEST_ROOT = 4095 };

typedef struct {
    size_t count;
    uint64_t origin;
    uint64_t lower[MOST_BINS]; /* a bin's first number, with the origin added */
    uint8_t width[MOST_BINS];
    /* A bin's share of the numbers goes by the square of this. A count is only known to within its square
     * root, so that is all the precision worth paying for. */
    uint16_t root[MOST_BINS];
} gapfit_bins;

BF_INLINE uint32_t bin_weight(const gapfit_bins *bins, size_t bin) {
    return (uint32_t)bins->root[bin] * bins->root[bin];
}

void bf_put_bins(bit_writer *out, const gapfit_bins *bins);

/* Of a column of `count` numbers. Whatever the bytes, it leaves a table that is safe to use. */
void bf_read_bins(gapfit_reader *in, size_t count, gapfit_bins *bins);

void bf_summarise_bins(const gapfit_bins *bins, gapfit_column_summary *summary);

/* Fits a table of bins to a column of numbers. */

enum { LARGEST_SAMPLE = 4096, MOST_CELLS = 2048, HIGHEST_PRECISION = 7 };

/* An aligned range of 2^width numbers, counted from the origin, and how many of the column lie in it. */
typedef struct {
    uint64_t lower;
    uint32_t width, count;
} cover;

/* Scratch memory. A *cell* is a range of numbers that will not be parted: a bin is one cell or several. */
typedef struct {
    uint64_t sample[2][LARGEST_SAMPLE];
    size_t cell_count;
    uint64_t
        starts[2 * MOST_CELLS]; /* ascending from 0: a cell takes all numbers up to the next one's start */
    cover cells[MOST_CELLS];    /* of the numbers that it has */
    uint32_t tallies[MOST_CELLS][4];
    uint16_t first_cell[65 << HIGHEST_PRECISION]; /* by a number's leading bits */
    uint16_t used[MOST_CELLS];                    /* the cells that have any */
    uint16_t bin_of[MOST_CELLS];
} binning;

/* What a column of `count` numbers would take, table and all. `sample` is drawn from it. */
bit_cost bf_estimate_column(binning *work, const uint64_t *sample, size_t sample_size, size_t count);

/* Makes the table, and gives each number's bin in `symbols`. Returns about what the column will take. */
bit_cost bf_fit_bins(const bf_kernels *kernels, binning *work, const uint64_t *numbers, size_t count,
                     gapfit_bins *bins, uint16_t *symbols);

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
void bf_make_ans_encoding(const gapfit_bins *bins, unsigned state_bits, ans_encoding *table);
void bf_make_ans_decoding(const gapfit_bins *bins, unsigned state_bits, ans_decoder *decoder);

/* Moves to the state before. Returns the bits that lead from there to here, times 16, plus their length. */
BF_INLINE uint16_t encode_symbol(const ans_encoding *table, uint32_t *state, size_t bin) {
    uint32_t length = (*state + table->of_bin[bin].length_bias) >> 16, bits = *state & ((1U << length) - 1);
    *state = table->states[(int32_t)(*state >> length) + table->of_bin[bin].first];
    return (uint16_t)(bits << 4 | length);
}

#endif
