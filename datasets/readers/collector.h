/* Gathers the values that a reader finds into a dataset. Its failures name no place: the reader adds that. */
#ifndef BITFLOOR_COLLECTOR_H
#define BITFLOOR_COLLECTOR_H

#include "datasets/dataset.h"

typedef struct {
    dataset data; /* 32 bits wide until a value is wider or negative */
    size_t capacity;
    unsigned asked_width; /* or 0 */
    uint64_t easy_top;    /* values up to this need no thought */
} collector;

collector collector_start(unsigned asked_width);
bool collect_slowly(collector *into, uint64_t value);

BF_INLINE bool collect(collector *into, uint64_t value) {
    if (UNLIKELY(value > into->easy_top || into->data.count >= into->capacity))
        return collect_slowly(into, value);
    set_value(into->data.values, into->data.count++, value, is_wide(into->data.width));
    return true;
}

/* For a magnitude of 1 to 2^63. */
bool collect_negative(collector *into, uint64_t magnitude);
bool collect_hash(collector *into, const uint8_t *hash, size_t size);

/* Values since the last list ended. */
static inline size_t open_values(const collector *into) {
    return into->data.count - list_start(&into->data, into->data.list_count);
}

bool end_list_at(collector *into, size_t end);
static inline bool end_list(collector *into) {
    return end_list_at(into, into->data.count);
}

/* Settles the width. The lists are as they came: not yet sorted. */
dataset collector_finish(collector *into);

#endif
