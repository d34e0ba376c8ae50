/* Sorting an array of uint32_t or uint64_t, in place and in linear time. */
#ifndef BITFLOOR_SORT_H
#define BITFLOOR_SORT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { RISING, NEVER_FALLING, UNORDERED } value_order;

value_order order_of(const void *values, size_t count, bool wide);
void sort_values(void *values, size_t count, bool wide);

/* Keeps the first of each run of equal values, and returns how many are left. */
size_t drop_repeats(void *values, size_t count, bool wide);

#endif
