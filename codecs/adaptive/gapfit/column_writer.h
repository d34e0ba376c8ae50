/* gapfit's columns.
 *
 * *Binned* numbers are a table of bins, the first state of each lane of the entropy coder, and then a field
 * for each number: its place in its bin, and the bits of its lane's next state, if that has another number to
 * come. The fields lie in the order of the numbers, so the layout is the same for vectors of any length.
 *
 * Where one number makes up most of a column it is *sparse*. Only the exceptions are binned, and the runs of
 * the common number before them, in alternate blocks of 256. */
#ifndef BITFLOOR_GAPFIT_COLUMN_WRITER_H
#define BITFLOOR_GAPFIT_COLUMN_WRITER_H

#include "codecs/adaptive/gapfit/ans.h"
#include "codecs/adaptive/gapfit/binning.h"
#include "codecs/adaptive/gapfit/columns.h"

enum { FEWEST_LANES = MOST_LANES / 8 };

/* This keeps the time to set a decoder up in proportion to its column. */
BF_INLINE unsigned most_state_bits(size_t count) {
    return MIN(bitlen(count) + 2, MOST_STATE_BITS);
}

typedef struct {
    const bf_kernels *kernels;
    binning binning;
    bin_table bins[2];
    /* Or constant. If the last column was not, `bins` and `symbols` are still those of all its numbers. */
    bool was_sparse;
    ans_encoding encoding;
    /* Each has room for as many as the longest column. */
    uint64_t *exceptions;
    uint16_t *symbols, *fields;
} column_writer;

/* Returns about how many of the numbers are large and yet have a bin to themselves. Such *spikes* are the
 * sign of numbers that come from a small set, and not from a scale. */
size_t bf_put_column(column_writer *work, bit_writer *out, column_source numbers);

#endif
