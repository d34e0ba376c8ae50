/* Gathers the values that a reader finds into a dataset. Its failures name no place: the reader adds that. */
#ifndef BITFLOOR_COLLECTOR_H
#define BITFLOOR_COLLECTOR_H

#include "common/message.h"
#include "datasets/dataset.h"

typedef struct {
    dataset data; /* 32 bits wide until a value is wider or negative */
    size_t capacity;
    unsigned asked_width;                 /* or 0 */
    uint64_t easy_top;                    /* values up to this need no thought */
    size_t ranges, address_blocks, times; /* how many cells were such */
    unsigned time_digits; /* after the point, in the unit that times are held in: 0, 3, 6 or 9 */
    size_t stated;        /* values that came with a width of their own */
    unsigned stated_bits; /* the widest of those, less any sign */
    unsigned spellings;   /* the set of value_spelling that the cells had */
    bool keeps_signed;    /* a signed array makes the dataset signed, even if no value is negative */
} collector;

collector collector_start(unsigned asked_width);
bool collect_slowly(collector *sink, uint64_t value);

BF_INLINE bool collect(collector *sink, uint64_t value) {
    if (UNLIKELY(value > sink->easy_top || sink->data.count >= sink->capacity))
        return collect_slowly(sink, value);
    set_value(sink->data.values, sink->data.count++, value, is_wide(sink->data.width));
    return true;
}

/* For a magnitude of 1 to 2^63. */
bool collect_negative(collector *sink, uint64_t magnitude);
bool collect_hash(collector *sink, const uint8_t *hash, size_t size);

/* Values of a known width, which the dataset keeps if all of its values come so. They are as a dataset holds
 * them, but that signed ones are int32_t or int64_t. */
bool collect_array(collector *sink, const void *items, size_t count, unsigned width, bool is_signed);

/* From `first` to `last`, both included. It fails at once where they would pass a limit. */
bool collect_range(collector *sink, uint64_t first, uint64_t last);

/* A time with this many digits after the point. All times are held in the coarsest unit that the finest
 * needs. */
bool collect_time(collector *sink, int64_t seconds, uint32_t nanoseconds, unsigned digits);

/* Collects a time that is already a number of units of 10^-digits seconds. `digits` is 0, 3, 6 or 9. */
bool collect_time_in_units(collector *sink, int64_t units, unsigned digits);

/* Fails if some of the values so far are times and others are not. */
bool check_times_are_unmixed(const collector *sink);

/* Returns the unit of 10^-digits seconds in words, such as "milliseconds". */
const char *time_unit_name(unsigned digits);

/* Sets the width that a collector without values will give its dataset, as collector_start does. */
void request_width(collector *sink, unsigned width);

/* Values since the last list ended. */
static inline size_t open_values(const collector *sink) {
    return sink->data.count - list_start(&sink->data, sink->data.list_count);
}

bool end_list_at(collector *sink, size_t end);
static inline bool end_list(collector *sink) {
    return end_list_at(sink, sink->data.count);
}

/* "3, 17, 256, ...", as they came. */
const char *first_values(const collector *sink);

/* Settles the width. The lists are as they came: not yet sorted. */
dataset collector_finish(collector *sink);

/* --group-by: one list for each distinct key, in the order of their first rows. The values are collected as
 * they come, and are dealt out to their lists at the end of the file. */

typedef struct {
    size_t key_end; /* in `keys`, where the one before ends too */
    size_t values;
} group;

typedef struct {
    size_t group, end; /* the values up to this index belong to that group */
} group_run;

/* Starts as {.first = the collector's count}. */
typedef struct {
    size_t first;
    struct {
        group *items;
        size_t count;
    } groups;
    struct {
        group_run *items;
        size_t count;
    } runs;
    uint8_t *keys;
    size_t key_room;
    size_t *slots, slot_count; /* a hash table of 1 + each group's index, at most half full */
    size_t latest;             /* the group of the last key that was looked up */
} row_groups;

/* Sets `latest`, and adds the group if it is new. Fails past a limit. */
bool find_group(row_groups *all, const uint8_t *key, size_t size);

/* Gives the latest group all the values that came since the last call. */
bool end_group_row(row_groups *all, const collector *from);

/* Puts each group's values together, and ends their lists. */
bool deal_out_groups(row_groups *all, collector *sink);
void free_groups(row_groups *all);

#endif
