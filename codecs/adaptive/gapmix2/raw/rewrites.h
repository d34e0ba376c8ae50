/* Rewrites a column as a pair of simpler ones: a dictionary and ranks, remainders and quotients, or the
 * lengths and the values of runs. Nothing here is part of the format. */
#ifndef BITFLOOR_GAPMIX2_REWRITES_H
#define BITFLOOR_GAPMIX2_REWRITES_H

#include "codecs/adaptive/gapmix2/raw/predictor.h"
#include "codecs/codec.h"

/* Writes the column's distinct values in ascending order to `entries`, and each value's index among them to
 * `ranks`. Both arrays have the column's type and length. Sets *entry_count, to 0 if a dictionary cannot
 * help: few values recur, or the values already fill their range. Returns BF_OK or BF_NO_MEMORY. */
bf_status bf_build_dictionary(const raw_column *column, void *entries, void *ranks, size_t *entry_count);

/* Returns the greatest divisor under which all values have the same remainder, or 0 if they are all equal. */
uint64_t bf_exact_divisor(const raw_column *column);

/* Returns a divisor under which some remainders are much more frequent than others, or 1 if none is found.
 * For example, prices in cents that mostly end in 00 or 99 give 100. */
uint64_t bf_likely_divisor(const raw_column *column);

/* Returns the number of runs of equal values. The column 5, 5, 2, 5 has three. */
size_t bf_count_runs(const raw_column *column);

/* Writes each run's length minus 1, and its value in the column's type. The column has under 2^32 values. */
void bf_split_runs(const raw_column *column, uint32_t *lengths, void *values);

#endif
