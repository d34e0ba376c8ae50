/* Fits a table of bins to a column of numbers. */
#ifndef BITFLOOR_GAPFIT_BINNING_H
#define BITFLOOR_GAPFIT_BINNING_H

#include "codecs/adaptive/gapfit/bins.h"
#include "codecs/io/logarithm.h"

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
                     bin_table *bins, uint16_t *symbols);

#endif
