/* A dataset is a sequence of lists, stored end to end in one array. The lists are sorted, unless they are
 * *columns*, which keep their own order. Generators and file readers make datasets, and everything else in
 * the program works on them. */
#ifndef BITFLOOR_DATASET_H
#define BITFLOOR_DATASET_H

#include "common/integers.h"

/* ---- Limits. Each is far above real use, and docs/inputs.md states them for users. ---- */

#define MAX_VALUES (UINT64_C(1) << 36)
#define MAX_LISTS (UINT64_C(1) << 30)
#define MAX_FILES (UINT64_C(1) << 22)
#define MAX_UNPACKED_BYTES (UINT64_C(1) << 40)
#define MAX_BYTES_WITHOUT_VALUE (UINT64_C(1) << 26)
/* The longest row of a table. A line of plain values may have any length. */
#define MAX_LINE_BYTES (UINT64_C(1) << 20)

enum { MAX_ARCHIVE_DEPTH = 8, MAX_BRACKET_DEPTH = 64 };

/* A dataset may take a third of the memory, because checking a round trip needs two more copies. */
enum { MEMORY_SHARE = 3 };

/* Fails if a dataset of `count` values, each of `value_bytes`, in `list_count` lists would exceed a limit or
 * its share of the memory. */
bool check_dataset_size(uint128 count, size_t value_bytes, uint64_t list_count);

/* ---- Datasets ---- */

typedef struct {
    unsigned width;   /* bits per value: 1 to 64 for integers, and 128, 160 or 256 for hashes */
    bool strict;      /* no list repeats a value */
    bool is_signed;   /* every value is stored with 2^(width - 1) added, so that it may be negative */
    bool keeps_order; /* the lists are columns, and `strict` is false */
    size_t count, list_count;
    size_t *ends; /* for each list, the index after its last value */
    void *values; /* uint32_t up to a width of 32, uint64_t up to 64, and big-endian bytes for hashes */
} dataset;

/* Returns the index of a list's first value. Lists are numbered from 0. */
static inline size_t list_start(const dataset *data, size_t list) {
    return list ? data->ends[list - 1] : 0;
}

/* Returns the number of values in a list. */
static inline size_t list_length(const dataset *data, size_t list) {
    return data->ends[list] - list_start(data, list);
}

/* Returns whether the values are hashes, which are wider than any integer. */
static inline bool has_hashes(const dataset *data) {
    return data->width > 64;
}

/* Returns the bytes that a dataset uses to store one value of this width. */
static inline size_t item_size(unsigned width) {
    return width > 64 ? width / 8 : value_size(is_wide(width));
}

/* Returns the bytes that `count` values of this dataset take. */
static inline size_t bytes_for(const dataset *data, size_t count) {
    return count * item_size(data->width);
}

/* Returns the address of a value. The index counts through all lists. */
static inline void *values_from(const dataset *data, size_t index) {
    return (uint8_t *)data->values + bytes_for(data, index);
}

/* Returns the address of a list's first value. */
static inline void *list_values(const dataset *data, size_t list) {
    return values_from(data, list_start(data, list));
}

/* Returns a value as it is stored. The dataset must contain integers, not hashes. */
static inline uint64_t dataset_value(const dataset *data, size_t index) {
    return value_at(data->values, index, is_wide(data->width));
}

/* Returns a dataset whose `values` and `ends` are zeroed, for the caller to fill. */
dataset dataset_allocate(unsigned width, size_t count, size_t list_count);

/* Frees the dataset's arrays and zeroes it, so that it may safely be freed again. */
void dataset_free(dataset *data);

/* Returns a new dataset with copies of the lists whose numbers are in `lists`, in that order. */
dataset dataset_select(const dataset *data, const size_t *lists, size_t list_count);

/* Returns the length of the longest list. */
size_t longest_list(const dataset *data);

/* Sorts each list and sets `strict`. Returns the number of lists that were out of order. Columns are left as
 * they are, and give 0. */
size_t dataset_sort(dataset *data);

/* Makes the lists columns, which no later step sorts. */
static inline void keep_order_of(dataset *data) {
    data->keeps_order = true;
    data->strict = false;
}

/* ---- Checksums. Result files store them, so these functions must never change. ---- */

/* Returns the checksum `sum` extended by one word. The step is one-to-one in each argument, so changing a
 * single word always changes the final checksum. */
static inline uint64_t checksum_word(uint64_t sum, uint64_t word) {
    sum = (sum ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return sum ^ sum >> 32;
}

/* Returns the checksum `sum` extended by some bytes, which are padded with zeros to whole words. */
static inline uint64_t checksum_bytes(uint64_t sum, const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at += 8)
        sum = checksum_word(sum, load_le_upto((const uint8_t *)bytes + at, size - at));
    return sum;
}

/* Returns a checksum of the width, the lengths of the lists and the values. */
uint64_t dataset_checksum(const dataset *data);

/* ---- Reshaping ---- */

/* Removes the repeated values from each sorted list, and returns how many were removed. */
size_t drop_all_repeats(dataset *data);

/* Cuts each list into blocks of `size` values, each of which becomes a list. A list's last block may be
 * shorter, and an empty list stays. Fails if that makes too many lists. */
bool cut_into_blocks(dataset *data, size_t size);

/* Returns the dataset as cut_into_blocks would cut it, without changing it. The result shares the values, so
 * the caller frees only its `ends`. */
dataset view_in_blocks(const dataset *data, size_t size);

/* Returns a copy of `count` lists, or of all lists if there are fewer, in their original order. They are
 * chosen at random with a fixed seed. */
dataset sample_of_lists(const dataset *data, size_t count);

/* Makes an unsigned dataset of integers signed. It keeps its width if that has a bit to spare. Otherwise it
 * widens to 32 or 64 bits if `may_widen`, and fails if the largest value still does not fit. */
bool make_signed(dataset *data, bool may_widen);

/* Returns a new dataset with the top 64 bits of each hash, which is the part that codecs are given. */
dataset top_64_bits_of_hashes(const dataset *hashes);

#endif
