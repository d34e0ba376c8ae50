/* What a user gains by moving from the format of today to the codec that the advice chooses.
 *
 * The *format of today* is the codec of --against. Without that option, it is the smallest of the formats
 * that other systems use. */
#ifndef BITFLOOR_GAIN_H
#define BITFLOOR_GAIN_H

#include "harness/results/advice.h"

/* A saving under this fraction is called little. */
#define NOTABLE_SAVING 0.05

/* Returns the result of the codec of --against, which need not be ok, or NULL. */
const result *against_result(ranking ranked);

/* Returns the smallest result of a format that other systems use, or NULL. */
const result *best_format_in_use(ranking ranked);

/* Returns the result of the format of today, or NULL if no such format has a size. */
const result *format_of_today(ranking ranked);

/* Returns whether a column's size in its file holds the same data as the sizes that were measured. */
static inline bool has_comparable_file_size(const dataset_record *data) {
    return data->file_bytes > 0 && !was_sorted(data) && !*data->reshaped_by;
}

/* Returns whether a size is notably smaller than another. */
static inline bool is_notably_smaller(uint64_t bytes, uint64_t other) {
    return (double)bytes < (1 - NOTABLE_SAVING) * (double)other;
}

/* Returns how many times as fast as `today` a codec decodes. Returns 0 if no claim can be made: a speed is
 * missing, the speeds tie, or either codec proves only a size. */
double decode_speedup(const result *row, const result *today);

/* Formats a factor of speed with two digits: "4", "1.3", "120". */
const char *factor_text(double factor);

/* Formats the share of today's bytes that is saved: "23%", or "-4.1%" for a loss. */
const char *saving_text(uint64_t bytes, uint64_t today);

/* Compares two sizes: "23% smaller than", "4.1% larger than" or "as large as". */
const char *size_comparison_text(uint64_t bytes, uint64_t today);

/* Returns a sentence that says so if even the smallest codec saves little or nothing, and otherwise NULL. */
const char *small_gain_text(uint64_t smallest, uint64_t today);

/* Returns sentences that compare the codec to ship with the column in its file, and with the format of today.
 * `renamings` are those of --name. The caller frees `items`. */
words gain_sentences(ranking ranked, const codec_advice *advice, words renamings);

#endif
