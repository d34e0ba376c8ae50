/* Sorting an array of uint32_t or uint64_t, in place and in linear time. */
#ifndef BITFLOOR_SORT_H
#define BITFLOOR_SORT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { STRICTLY_ASCENDING, ASCENDING_WITH_REPEATS, UNORDERED } value_order;

value_order order_of(const void *values, size_t count, bool wide);
void sort_values(void *values, size_t count, bool wide);

/* The same for big-endian numbers of 16, 20 or 32 bytes, by comparison. */
value_order order_of_hashes(const void *hashes, size_t count, size_t size);
void sort_hashes(void *hashes, size_t count, size_t size);

/* Keeps the first of each run of equal values, and returns how many are left. */
size_t drop_repeats(void *values, size_t count, bool wide);

#endif
