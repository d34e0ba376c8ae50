/* A dataset is a list of sorted lists, which lie end to end in one array. */
#ifndef BITFLOOR_DATASET_H
#define BITFLOOR_DATASET_H

#include <stdint.h>

#include "common/integers.h"

typedef struct {
    unsigned width;
    bool strict;    /* no list repeats a value */
    bool is_signed; /* some were negative, and all are held with 2^(width - 1) added */
    size_t count, list_count;
    size_t *ends; /* list i is values[ends[i - 1]] up to values[ends[i]] */
    void *values; /* uint32_t to a width of 32, uint64_t to 64; above that hashes, as big-endian bytes */
} dataset;

static inline size_t list_start(const dataset *data, size_t list) {
    return list ? data->ends[list - 1] : 0;
}
static inline size_t list_length(const dataset *data, size_t list) {
    return data->ends[list] - list_start(data, list);
}

static inline bool has_hashes(const dataset *data) {
    return data->width > 64;
}
static inline size_t item_size(unsigned width) {
    return width > 64 ? width / 8 : value_size(is_wide(width));
}
static inline size_t bytes_for(const dataset *data, size_t count) {
    return count * item_size(data->width);
}

static inline void *values_from(const dataset *data, size_t index) {
    return (uint8_t *)data->values + bytes_for(data, index);
}

static inline void *list_values(const dataset *data, size_t list) {
    return values_from(data, list_start(data, list));
}

/* Not for hashes. */
static inline uint64_t dataset_value(const dataset *data, size_t index) {
    return value_at(data->values, index, is_wide(data->width));
}

/* Fails if this much would pass a limit, or the memory there is. */
bool check_dataset_size(uint128 count, size_t value_bytes, uint64_t list_count);

/* Room for the values and ends, which the caller fills. */
dataset dataset_allocate(unsigned width, size_t count, size_t list_count);
void dataset_free(dataset *data);

/* A copy of these lists, in this order. */
dataset dataset_select(const dataset *data, const size_t *lists, size_t list_count);

size_t longest_list(const dataset *data);

/* Sorts each list and sets `strict`. Returns how many lists were out of order. */
size_t dataset_sort(dataset *data);

/* One-to-one in each argument, so a single changed word always shows. */
static inline uint64_t checksum_word(uint64_t sum, uint64_t word) {
    sum = (sum ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return sum ^ sum >> 32;
}

static inline uint64_t checksum_bytes(uint64_t sum, const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at += 8)
        sum = checksum_word(sum, load_le_upto((const uint8_t *)bytes + at, size - at));
    return sum;
}

/* Changes with the width, the lists' lengths or any value. Result files store it, so it is fixed for ever. */
uint64_t dataset_checksum(const dataset *data);

/* Changes to a sorted dataset. */

/* Returns how many values went. */
size_t drop_all_repeats(dataset *data);

/* Cuts each list into lists of `size` values, and a last one that may be shorter. */
bool cut_into_blocks(dataset *data, size_t size);

/* The same as a view: it shares the values, and the caller frees only its ends. */
dataset view_in_blocks(const dataset *data, size_t size);

/* A copy of `count` of the lists, in their order, or of all if there are no more. The choice is seeded. */
dataset sample_of_lists(const dataset *data, size_t count);

/* Makes an unsigned dataset of integers signed. It keeps its width if that has a bit to spare. Otherwise it
 * widens to 32 or 64 bits if `may_widen`, and fails if the largest value still does not fit. */
bool make_signed(dataset *data, bool may_widen);

/* For hashes: a dataset of their top 64 bits. */
dataset top_64_bits_of_hashes(const dataset *hashes);

/* What the program refuses to read or generate. Each is far above real use; docs/inputs.md states them. */

#define MAX_VALUES (UINT64_C(1) << 36)
#define MAX_LISTS (UINT64_C(1) << 30)
#define MAX_FILES (UINT64_C(1) << 22)
#define MAX_UNPACKED_BYTES (UINT64_C(1) << 40)
#define MAX_BYTES_WITHOUT_VALUE (UINT64_C(1) << 26)
#define MAX_LINE_BYTES (UINT64_C(1) << 20) /* of a table; a line of plain values may be any length */

enum {
    MAX_ARCHIVE_DEPTH = 8,

    MAX_BRACKET_DEPTH = 64,
    MEMORY_SHARE =
        3 /* a dataset may take a third of the memory: proving a round trip takes two more copies */
};

#endif
