/* Gathers the values that a reader finds into a dataset. Its failures name no place: the reader adds that. */
#ifndef BITFLOOR_COLLECTOR_H
#define BITFLOOR_COLLECTOR_H

#include "datasets/dataset.h"

typedef struct {
    dataset data; /* 32 bits wide until a value needs more */
    size_t capacity;
    unsigned asked_width; /* or 0 */
    uint64_t easy_top;    /* values up to this need no thought */
} collector;

collector collector_start(unsigned asked_width);
bool collect_slowly(collector *into, uint64_t value);

static inline bool collect(collector *into, uint64_t value) {
    if (UNLIKELY(value > into->easy_top || into->data.count == into->capacity))
        return collect_slowly(into, value);
    set_value(into->data.values, into->data.count++, value, is_wide(into->data.width));
    return true;
}

/* Values since the last list ended. */
static inline size_t open_values(const collector *into) {
    return into->data.count - list_start(&into->data, into->data.list_count);
}

bool end_list(collector *into);

/* Settles the width. The lists are as they came: not yet sorted. */
dataset collector_finish(collector *into);

#endif
