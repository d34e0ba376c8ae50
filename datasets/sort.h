/* Sorting in place. Integers are in an array of uint64_t if `wide`, and otherwise of uint32_t. Hashes are
 * big-endian numbers of `size` bytes, which is 16, 20 or 32. */
#ifndef BITFLOOR_SORT_H
#define BITFLOOR_SORT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { STRICTLY_ASCENDING, ASCENDING_WITH_REPEATS, UNORDERED } value_order;

/* Returns whether the integers ascend, and if so whether any repeats. */
value_order order_of(const void *values, size_t count, bool wide);

/* Sorts integers in linear time. */
void sort_values(void *values, size_t count, bool wide);

/* Keeps the first of each run of equal integers, and returns how many integers remain. */
size_t drop_repeats(void *values, size_t count, bool wide);

/* Returns whether the hashes ascend, and if so whether any repeats. */
value_order order_of_hashes(const void *hashes, size_t count, size_t size);

/* Sorts hashes by comparison. */
void sort_hashes(void *hashes, size_t count, size_t size);

#endif
