/* A radix sort for integers, and qsort for hashes. */
#include "datasets/sort.h"

#include <stdlib.h>

#include "common/integers.h"

enum { BUCKETS = 256, LONGEST_INSERTION_SORT = 48 };

value_order order_of(const void *values, size_t count, bool wide) {
    if (ascends_as(values, count, true, wide)) return STRICTLY_ASCENDING;
    return ascends_as(values, count, false, wide) ? ASCENDING_WITH_REPEATS : UNORDERED;
}

BF_INLINE void insertion_sort(void *values, size_t count, bool wide) {
    for (size_t i = 1; i < count; i++) {
        uint64_t value = value_at(values, i, wide);
        size_t at = i;
        for (; at > 0 && value_at(values, at - 1, wide) > value; at--)
            set_value(values, at, value_at(values, at - 1, wide), wide);
        set_value(values, at, value, wide);
    }
}

/* An in-place radix sort that starts at the most significant digit. It distributes the values into buckets by
 * the highest 8 bits in which any of them differ, and then sorts each bucket. The part of bucket b before
 * next[b] contains only values that belong there. */
BF_INLINE void radix_sort(void *values, size_t count, bool wide) {
    uint64_t differing = 0;
    for (size_t i = 1; i < count; i++) differing |= value_at(values, i, wide) ^ value_at(values, 0, wide);
    if (differing == 0) return;
    unsigned shift = MAX(bitlen(differing), 8) - 8;

    size_t next[BUCKETS], ends[BUCKETS] = {0};
    for (size_t i = 0; i < count; i++) ends[(value_at(values, i, wide) >> shift) % BUCKETS]++;
    for (size_t bucket = 0, total = 0; bucket < BUCKETS; bucket++) {
        next[bucket] = total;
        ends[bucket] = total += ends[bucket];
    }
    for (size_t bucket = 0, start = 0; bucket < BUCKETS; start = ends[bucket++]) {
        while (next[bucket] < ends[bucket]) {
            /* Each swap moves one value to its bucket. The swaps of a sweep do not depend on each other, so
             * their cache misses overlap. */
            for (size_t i = next[bucket]; i < ends[bucket]; i++) {
                uint64_t value = value_at(values, i, wide);
                size_t place = next[(value >> shift) % BUCKETS]++;
                set_value(values, i, value_at(values, place, wide), wide);
                set_value(values, place, value, wide);
            }
        }
        if (shift > 0) sort_values((uint8_t *)values + start * value_size(wide), ends[bucket] - start, wide);
    }
}

void sort_values(void *values, size_t count, bool wide) {
    if (count <= LONGEST_INSERTION_SORT)
        insertion_sort(values, count, wide);
    else if (wide)
        radix_sort(values, count, true);
    else
        radix_sort(values, count, false);
}

size_t drop_repeats(void *values, size_t count, bool wide) {
    size_t kept = MIN(count, 1);
    for (size_t i = 1; i < count; i++)
        if (value_at(values, i, wide) != value_at(values, kept - 1, wide))
            set_value(values, kept++, value_at(values, i, wide), wide);
    return kept;
}

value_order order_of_hashes(const void *hashes, size_t count, size_t size) {
    value_order order = STRICTLY_ASCENDING;
    for (const uint8_t *at = hashes; count-- > 1; at += size) {
        int step = memcmp(at + size, at, size);
        if (step < 0) return UNORDERED;
        if (step == 0) order = ASCENDING_WITH_REPEATS;
    }
    return order;
}

static int compare_16_bytes(const void *a, const void *b) {
    return memcmp(a, b, 16);
}
static int compare_20_bytes(const void *a, const void *b) {
    return memcmp(a, b, 20);
}
static int compare_32_bytes(const void *a, const void *b) {
    return memcmp(a, b, 32);
}

void sort_hashes(void *hashes, size_t count, size_t size) {
    assert(size == 16 || size == 20 || size == 32);
    qsort(hashes, count, size,
          size == 16   ? compare_16_bytes
          : size == 20 ? compare_20_bytes
                       : compare_32_bytes);
}
