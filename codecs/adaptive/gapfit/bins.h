/* A table of bins. A number is coded as its bin, by an entropy coder, and its place in the bin, in plain
 * bits.
 *
 * Counted from the origin, a bin is an aligned range of 2^width numbers, so no plain bit is wasted and a bin
 * that follows on from the last takes one bit to place. Bins may lie within others: a frequent number has its
 * own, inside the wide one of its rare neighbours. */
#ifndef BITFLOOR_GAPFIT_BINS_H
#define BITFLOOR_GAPFIT_BINS_H

#include "codecs/adaptive/gapfit/headers.h"
#include "codecs/adaptive/gapfit/model.h"

enum { HEAVIEST_ROOT = 4095 };

typedef struct {
    size_t count;
    uint64_t origin;
    uint64_t lower[MOST_BINS]; /* a bin's first number, with the origin added */
    uint8_t width[MOST_BINS];
    /* A bin's share of the numbers goes by the square of this. A count is only known to within its square
     * root, so that is all the precision worth paying for. */
    uint16_t root[MOST_BINS];
} bin_table;

BF_INLINE uint32_t weight_of(const bin_table *bins, size_t bin) {
    return (uint32_t)bins->root[bin] * bins->root[bin];
}

void bf_put_bins(bit_writer *out, const bin_table *bins);

/* Of a column of `count` numbers. Whatever the bytes, it leaves a table that is safe to use. */
void bf_read_bins(fit_reader *in, size_t count, bin_table *bins);

void bf_summarise_bins(const bin_table *bins, column_summary *summary);

#endif
