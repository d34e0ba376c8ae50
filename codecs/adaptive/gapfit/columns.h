/* A column of numbers, as the codecs that share gapfit's segments see it. */
#ifndef BITFLOOR_GAPFIT_COLUMNS_H
#define BITFLOOR_GAPFIT_COLUMNS_H

#include "codecs/adaptive/gapfit/bins.h"

/* A column for an encoder to write. */
typedef struct {
    const uint64_t *numbers;
    size_t count;
    bool is_steps; /* with no differences taken */
    bool is_gaps;  /* and with no unit or grid: they are the differences of the values */
} gapfit_column_source;

/* Where a decoder puts a column. The segment's values are built up in place, one column after the other. */
typedef struct {
    const bf_kernels *kernels;
    void *values;
    size_t count;
    bool wide;
    bool is_steps;  /* with no differences taken */
    bool sums;      /* a number counts for its own value and all after it */
    bool adds;      /* to what the values hold; otherwise that is replaced */
    uint64_t scale; /* of each number */
    uint64_t total; /* of the sum so far */
    gapfit_column_summary *summary;
} gapfit_column_target;

/* The numbers from index `at` on, or one number `count` times. Calls must go through the column in order. */
void bf_apply_numbers(gapfit_column_target *to, size_t at, const uint64_t *numbers, size_t count);
void bf_apply_constant(gapfit_column_target *to, size_t at, uint64_t number, size_t count);

/* gapfit's columns.
 *
 * *Binned* numbers are a table of bins, the first state of each lane of the entropy coder, and then a field
 * for each number: its place in its bin, and the bits of its lane's next state, if that has another number to
 * come. The fields lie in the order of the numbers, so the layout is the same for vectors of any length.
 *
 * Where one number makes up most of a column it is *sparse*. Only the exceptions are binned, and the runs of
 * the common number before them, in alternate blocks of 256. */

enum { FEWEST_LANES = MOST_LANES / 8 };

/* This keeps the time to set a decoder up in proportion to its column. */
BF_INLINE unsigned most_state_bits(size_t count) {
    return MIN(bitlen(count) + 2, MOST_STATE_BITS);
}

typedef struct {
    const bf_kernels *kernels;
    binning binning;
    gapfit_bins bins[2];
    /* Or constant. If the last column was not, `bins` and `symbols` are still those of all its numbers. */
    bool was_sparse;
    ans_encoding encoding;
    /* Each has room for as many as the longest column. */
    uint64_t *exceptions;
    uint16_t *symbols, *fields;
} gapfit_column_writer;

/* Returns about how many of the numbers are large and yet have a bin to themselves. Such *spikes* are the
 * sign of numbers that come from a small set, and not from a scale. */
size_t bf_put_column(gapfit_column_writer *work, bit_writer *out, gapfit_column_source numbers);

/* Reads the columns of column_writer.h. */

void bf_read_column(gapfit_reader *in, gapfit_column_target *to);

#endif
