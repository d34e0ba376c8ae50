/* A collector builds a dataset from the values that a reader finds, and works out its width on the way.
 *
 * A function that adds values fails if they do not fit the requested width, do not mix with the earlier
 * values, or make the dataset too large. The message names no file or line; the reader adds those. */
#ifndef BITFLOOR_COLLECTOR_H
#define BITFLOOR_COLLECTOR_H

#include "common/key_index.h"
#include "common/message.h"
#include "datasets/dataset.h"

/* The ways of writing a value that differ from what `dump` prints. Each is one bit of a set. */
typedef enum {
    SPELT_HEX = 1 << 0,
    SPELT_WITH_POINT = 1 << 1, /* or with an exponent */
    SPELT_IN_GROUPS = 1 << 2,  /* with thousands separators */
    SPELT_PADDED = 1 << 3,     /* with leading zeros or a plus sign */
    SPELT_RANGE = 1 << 4,
    SPELT_ADDRESS = 1 << 5,
    SPELT_ADDRESS_BLOCK = 1 << 6,
    SPELT_UUID = 1 << 7,
    SPELT_HASH_WITH_COUNT = 1 << 8,
    SPELT_HASH_WITH_0X = 1 << 9,
    SPELT_HASH_IN_CAPITALS = 1 << 10,
    SPELT_SCALED = 1 << 11,    /* multiplied by a power of ten, under --decimals */
    SPELT_WITH_COMMA = 1 << 12 /* with a decimal comma */
} value_spelling;

enum { MAX_DECIMALS = 19 }; /* 10^19 is the largest power of ten in 64 bits */

/* The options that say how values are spelled in text. {0} means the usual spellings. */
typedef struct {
    const char *time_format; /* from --time-format, or NULL */
    bool has_decimals;       /* with --decimals N, each value is multiplied by 10^decimals */
    unsigned decimals;
    bool is_hex; /* with --hex, integers are hexadecimal without a prefix */
    /* Under --decimals, the survey sets this for a file in which a comma between digits is a decimal sign. */
    bool has_decimal_commas;
} cell_syntax;

typedef struct {
    /* The values so far, unsorted. They are 32 bits wide until one is wider or negative. Negative values are
     * kept in two's complement until collector_finish. */
    dataset data;
    size_t capacity;                      /* of data.values; 0 for hashes */
    unsigned requested_width;             /* from --width, or 0 */
    uint64_t fast_limit;                  /* the largest value that needs no check and no widening */
    size_t ranges, address_blocks, times; /* the number of cells of each of these kinds */
    unsigned time_digits;                 /* times are in units of 10^-time_digits seconds: 0, 3, 6 or 9 */
    size_t typed_values;                  /* the number of values that came from collect_array */
    unsigned typed_width;                 /* the largest width of those values */
    unsigned typed_bits;                  /* the largest width of those values, without a sign bit */
    unsigned spellings;                   /* the set of value_spelling that the cells had */
    cell_syntax syntax;
    bool lacks_dates;  /* the times are times of day, which count from midnight */
    bool keeps_signed; /* a signed array makes the dataset signed, even if no value is negative */
    bool refuses_ranges;
} collector;

/* Returns an empty collector. A `requested_width` of 0 lets the values decide the width. */
collector collector_start(unsigned requested_width);

/* Changes the requested width of a collector that has no values yet. */
void request_width(collector *sink, unsigned width);

/* The slow path of collect(), which checks the value and grows or widens the array. */
bool collect_slowly(collector *sink, uint64_t value);

/* Adds an integer that is not negative. */
BF_INLINE bool collect(collector *sink, uint64_t value) {
    if (UNLIKELY(value > sink->fast_limit || sink->data.count >= sink->capacity))
        return collect_slowly(sink, value);
    set_value(sink->data.values, sink->data.count++, value, is_wide(sink->data.width));
    return true;
}

/* Adds the integer -magnitude, where `magnitude` is from 1 to 2^63. */
bool collect_negative(collector *sink, uint64_t magnitude);

/* Adds a hash of `size` big-endian bytes. */
bool collect_hash(collector *sink, const uint8_t *hash, size_t size);

/* Adds values that have a declared width. The dataset keeps that width if all of its values have one. The
 * items are stored as in a dataset, except that signed ones are int32_t or int64_t. */
bool collect_array(collector *sink, const void *items, size_t count, unsigned width, bool is_signed);

/* Adds every integer from `first` to `last` inclusive. A range that is too large fails before any is
 * added. */
bool collect_range(collector *sink, uint64_t first, uint64_t last);

/* Adds a time since 1970 that was written with `digits` digits after the point. If it needs a finer unit than
 * the earlier times, those are converted. */
bool collect_time(collector *sink, int64_t seconds, uint32_t nanoseconds, unsigned digits);

/* Adds a time that is already a number of units of 10^-digits seconds. `digits` is 0, 3, 6 or 9. */
bool collect_time_in_units(collector *sink, int64_t units, unsigned digits);

/* Says whether the next times count from midnight or from 1970. Fails if the earlier times differ in that. */
bool choose_time_origin(collector *sink, bool lacks_dates);

/* Fails if some of the values so far are times and others are not. */
bool check_times_are_unmixed(const collector *sink);

/* Returns the unit of 10^-digits seconds in words, such as "milliseconds". */
const char *time_unit_name(unsigned digits);

/* Returns the number of values in the open list, which are those added since the last list ended. */
static inline size_t open_values(const collector *sink) {
    return sink->data.count - list_start(&sink->data, sink->data.list_count);
}

/* Ends a list before the value at index `end`, which must be in the open list or just after it. */
bool end_list_at(collector *sink, size_t end);

/* Ends the open list, even if it is empty. */
static inline bool end_list(collector *sink) {
    return end_list_at(sink, sink->data.count);
}

/* Returns the first few values in the order of the input, such as "3, 17, 256, 9, ...". */
const char *first_values(const collector *sink);

/* Converts the values to their final width and returns the dataset, which the caller sorts and frees. */
dataset collector_finish(collector *sink);

/* ---- Groups, for --group-by ----
 *
 * Each distinct key gets one list, and the lists are in the order in which their keys first appear. Values
 * are collected in the order of the rows, and moved to their lists at the end of the file. */

/* Consecutive rows that have the same key. */
typedef struct {
    size_t group;
    size_t end; /* the index in the collector after the run's last value */
} group_run;

/* Initialise it as {.first_value = the number of values that the collector has before the file}. */
typedef struct row_groups row_groups;
struct row_groups {
    size_t first_value;
    /* The columns of a table share the keys and the current group of one leader, and have only their own
     * runs. NULL means that these groups have their own keys. */
    const row_groups *leader;
    key_index keys; /* numbers the groups */
    size_t current; /* the group that select_group chose last */
    struct {
        group_run *items;
        size_t count;
    } runs;
};

/* Makes the group with this key the current one, and adds it if it is new. Fails if there are too many. */
bool select_group(row_groups *groups, const uint8_t *key, size_t size);

/* Assigns all values collected since the last call to the current group. */
bool end_group_row(row_groups *groups, const collector *sink);

/* Moves each group's values together, and ends one list per group. It does nothing if there are no groups. */
bool make_group_lists(const row_groups *groups, collector *sink);

/* Frees the keys and the runs. */
void free_groups(row_groups *groups);

#endif
