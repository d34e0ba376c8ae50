/* A dataset is a list of sorted lists, which lie end to end in one array. */
#ifndef BITFLOOR_DATASET_H
#define BITFLOOR_DATASET_H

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
bool dataset_may_hold(uint128 count, size_t value_bytes, uint64_t list_count);

/* Room for the values and ends, which the caller fills. */
dataset dataset_allocate(unsigned width, size_t count, size_t list_count);
void dataset_free(dataset *data);

/* A copy of these lists, in this order. */
dataset dataset_select(const dataset *data, const size_t *lists, size_t list_count);

size_t longest_list(const dataset *data);

/* Sorts each list and sets `strict`. Returns how many lists were out of order. */
size_t dataset_sort(dataset *data);

/* One-to-one in each argument, so a single changed word always shows. */
static inline uint64_t absorb(uint64_t sum, uint64_t word) {
    sum = (sum ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return sum ^ sum >> 32;
}

static inline uint64_t absorb_bytes(uint64_t sum, const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at += 8)
        sum = absorb(sum, load_le_upto((const uint8_t *)bytes + at, size - at));
    return sum;
}

/* Changes with the width, the lists' lengths or any value. Result files store it, so it is fixed for ever. */
uint64_t dataset_checksum(const dataset *data);

#endif
