/* The results of runs, in memory.
 *
 * A *result* is the measurement of one codec on one dataset, and is one row of a result file. What many rows
 * have in common is held once, in a record of the dataset and a record of the run. These three records hold
 * everything that the advice, the gate, the figures and the reports know. columns.c maps their members to the
 * columns of result files. All their texts are kept text (common/text.h), and are never NULL.
 *
 * A dataset's *floor* is its entropy bound. "Baseline" has two meanings: a *baseline codec* is another
 * system's format, and a *baseline file* stores sizes for the gate to compare with. */
#ifndef BITFLOOR_RESULTS_H
#define BITFLOOR_RESULTS_H

#include <math.h>
#include <stdio.h>

#include "common/key_index.h"
#include "harness/operations/operations.h"

/* ---- The three records ---- */

/* Where and how results were measured. */
typedef struct {
    const char *cpu, *commit;
    uint64_t shard, shards; /* from --shard K/N; both are 0 if the run was not split */
    double bandwidth;       /* from --bandwidth, in bytes per second; 0 if it was not given */
} run_record;

/* The values of dataset_record.source. */
#define SOURCE_FILE "file"
#define SOURCE_GENERATOR "generator"

/* The values of dataset_record.order, which is empty for lists that were sorted already. */
#define ORDER_KEPT "kept"     /* the lists are columns, measured in their own order */
#define ORDER_SORTED "sorted" /* some list had to be sorted, so its order is lost */

/* In the files of every version, the sentence of `assumptions` that reports a lost order starts so. */
#define LOST_ORDER_OPENING "The order of the values was "

/* Separates the sentences in `assumptions` and in `findings`, and the options in `reshaped_by`. */
#define SENTENCE_SEPARATOR " | "

typedef struct {
    const char *name;        /* a file's name or a generator's spec */
    const char *source;      /* SOURCE_FILE or SOURCE_GENERATOR */
    const char *title;       /* a name for figures, such as "sparse sets"; empty if the name will do */
    const char *checksum;    /* of the content */
    const char *sweep;       /* the curve that the dataset is a point on; empty for most datasets */
    const char *assumptions; /* what was done to the user's data before it was measured, such as sorting */
    const char *findings;    /* the structure that was found in the data */
    const char *order;       /* what became of the order of the values */
    uint64_t lists, count, width, raw_bytes;
    uint64_t given_width;    /* from --width; 0 if it was not given */
    double bound_bits;       /* the floor for values of `width` bits */
    double range_bound_bits; /* the floor for values up to each list's maximum, or in a column's range */
    const char *reshaped_by; /* the options, such as --sample, that dropped or regrouped values */

    /* What the order costs. The numbers are 0 where they were not measured. */
    double order_bits_per_value; /* log2 of the number of distinct orderings */
    const char *kept_codec;      /* for a sorted input: the codec that encoded it in its original order, */
    uint64_t kept_bytes,
        kept_count; /* the size that it reached, and the number of values that it was given */

    /* About a column of a table. */
    const char *table;    /* the file's name, if several of its columns were asked for */
    const char *column;   /* the column's name */
    uint64_t file_bytes;  /* the column's size in the file; 0 if that is unknown */
    uint64_t table_bytes; /* likewise for all the file's columns, measured or not */
    uint64_t nulls;
    uint64_t left_out_count;      /* of the table's columns that could not be measured */
    const char *columns_left_out; /* their names and reasons: "city, note (text); price (floats)" */
} dataset_record;

typedef enum {
    RESULT_OK,
    RESULT_UNSUPPORTED, /* the codec's format cannot hold the data, which is not a fault */
    RESULT_WRONG,
    RESULT_CRASHED,
    RESULT_TIMEOUT,
    RESULT_STATUSES
} result_status;

/* The name of each status, and then NULL. */
extern const char *const status_names[RESULT_STATUSES + 1];

/* The values of result.family. The last two are for codecs outside libbitfloor. */
#define FAMILY_NAME_BITS "bits"
#define FAMILY_NAME_BYTES "bytes"
#define FAMILY_NAME_BLOCKS "blocks"
#define FAMILY_NAME_PARTITIONS "partitions"
#define FAMILY_NAME_ADAPTIVE "adaptive"
#define FAMILY_NAME_BASELINE "baseline"
#define FAMILY_NAME_PLUGIN "plugin"

/* The words of result.role, which a space separates. Most codecs have none. */
#define ROLE_AGAINST "against"       /* the user's format of today, which --against named */
#define ROLE_REFERENCE "reference"   /* copies the values; the gate measures other speeds relative to it */
#define ROLE_WELL_KNOWN "well-known" /* other systems use it, so a crowded figure still shows it clearly */
#define ROLE_SEARCH "search"         /* by default it runs only on the datasets whose queries are timed */
#define ROLE_HEADLINE "headline"     /* the tables that summarise a run give it a column */
#define ROLE_IN_USE "in-use"         /* a format that people store data in today */
#define ROLE_SIZE_ONLY "size-only"   /* its speed does not stand for the format's real implementation */

/* The value of result.timing for a timed result. It is empty in the files of version 1.0. */
#define TIMED_IN_TURNS "turns"

/* The timing of one operation, in the unit of the operation's kind. The figure is 0 if it was not timed. */
typedef struct {
    double figure;
    double spread; /* the fraction by which another run may differ */
} timing;

typedef struct {
    const dataset_record *dataset;
    const run_record *run;
    const char *codec;       /* its spec */
    const char *codec_title; /* a name for figures, such as "lzma on gaps"; empty if the spec will do */
    const char *family, *role;
    const char *library; /* the name and version of the library that a baseline codec wraps */
    const char *isa;     /* the instruction set that the codec ran on */
    result_status status;
    const char *reason; /* why the status is not RESULT_OK */
    uint64_t bytes;
    const char *timing;
    uint64_t timed_count; /* the number of values that were timed */
    timing timings[MOST_OPERATIONS];
    uint64_t memory[DIRECTIONS]; /* the peak of one call in bytes; 0 if it was not measured */
} result;

/* ---- A set of results ---- */

/* Records that the set owns. Equal records are stored once. */
typedef struct {
    void **items;
    size_t count;
    key_index by_content;
} record_store;

/* Results in the order in which they were added, with at most one for each dataset name and codec. An empty
 * set is {0}. */
typedef struct {
    result *items;
    size_t count;
    key_index by_names;
    record_store datasets, runs;
} result_set;

/* Copies a result, with its dataset and run records, into the set. Returns true if the result is new, and
 * false if it replaced the result of the same dataset name and codec. */
bool put_result(result_set *set, const result *row);

/* Returns the result of this dataset name and codec, or NULL. The pointer lasts until the next put_result. */
const result *find_result(const result_set *set, const char *dataset, const char *codec);

/* Frees the set and leaves it empty. */
void free_results(result_set *set);

/* ---- What a result says ---- */

/* Returns whether the round trip succeeded, so that the result has a size. */
static inline bool is_ok(const result *row) {
    return row->status == RESULT_OK;
}

/* Returns whether the codec gave wrong values, crashed or ran out of time. */
static inline bool is_faulty(const result *row) {
    return !is_ok(row) && row->status != RESULT_UNSUPPORTED;
}

/* Returns whether the codec is another system's format, such as lzma or parquet. */
static inline bool is_baseline(const result *row) {
    return strcmp(row->family, FAMILY_NAME_BASELINE) == 0;
}

static inline bool is_plugin(const result *row) {
    return strcmp(row->family, FAMILY_NAME_PLUGIN) == 0;
}

/* Returns whether the codec is part of libbitfloor. */
static inline bool is_library_codec(const result *row) {
    return !is_baseline(row) && !is_plugin(row);
}

/* Returns whether one of the result's roles is this word, such as ROLE_REFERENCE. */
static inline bool has_role(const result *row, const char *role) {
    for (const char *word = row->role; *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        if (length == strlen(role) && memcmp(word, role, length) == 0) return true;
        word += length;
    }
    return false;
}

/* Returns whether the dataset's lists were measured in their own order. */
static inline bool is_column(const dataset_record *data) {
    return strcmp(data->order, ORDER_KEPT) == 0;
}

/* Returns whether a dataset's `assumptions`, or one of their sentences, start by reporting a lost order. */
static inline bool reports_lost_order(const char *assumptions) {
    return strncmp(assumptions, LOST_ORDER_OPENING, strlen(LOST_ORDER_OPENING)) == 0;
}

/* Returns whether the input had to be sorted, so that the sizes cannot restore its order. */
static inline bool was_sorted(const dataset_record *data) {
    return strcmp(data->order, ORDER_SORTED) == 0;
}

static inline bool is_generated(const dataset_record *data) {
    return strcmp(data->source, SOURCE_GENERATOR) == 0;
}

/* ---- Speeds ---- */

/* A timing as a rate, so that a larger number is better for every operation. */
typedef struct {
    double mints; /* millions of values, or of queries, per second */
    double spread;
} speed;

/* The two ends of a speed's range, which is the speed widened by its spread in both directions. Two speeds
 * *tie* if their ranges overlap. The tables, the advice and the figures all use this rule. */
static inline double slowest_of(speed measured) {
    return measured.mints / (1 + measured.spread);
}
static inline double fastest_of(speed measured) {
    return measured.mints * (1 + measured.spread);
}

/* Returns whether the first speed is higher than the other, and does not tie with it. */
static inline bool is_clearly_faster(speed first, speed other) {
    return slowest_of(first) > fastest_of(other);
}

/* Returns whether the result has speeds. Decoding is timed whenever anything is. */
static inline bool is_timed(const result *row) {
    return is_ok(row) && row->timings[DECODING].figure > 0;
}

/* Returns whether this operation was timed. */
static inline bool has_speed(const result *row, operation_id id) {
    return is_timed(row) && row->timings[id].figure > 0;
}

/* Returns an operation's timing as a rate, which is 0 if the operation was not timed. */
static inline speed speed_of(const result *row, operation_id id) {
    timing measured = row->timings[id];
    return (speed){is_query(id) && measured.figure > 0 ? 1000 / measured.figure : measured.figure,
                   measured.spread};
}

/* Returns whether the CPU could memorise the data while this result was timed. */
static inline bool could_be_memorised(const result *row) {
    return is_timed(row) &&
           row->dataset->count < (*row->timing ? LEAST_FAIR_COUNT_WITH_DECOYS : LEAST_FAIR_COUNT);
}

/* ---- Sizes and floors ---- */

/* Divides a total for the whole dataset by its number of values. */
static inline double per_value(const dataset_record *data, double total) {
    return total / (double)data->count;
}

static inline double bits_per_value(const result *row) {
    return per_value(row->dataset, 8 * (double)row->bytes);
}

/* Returns the raw size divided by the compressed size, which is infinite for empty streams. */
static inline double ratio_of(const result *row) {
    return (double)row->dataset->raw_bytes / (double)row->bytes;
}

/* Returns whether the width is only the default of 32 or 64 bits that a file's values happen to fit. */
static inline bool has_default_width(const dataset_record *data) {
    return !data->given_width && (data->width == 32 || data->width == 64) && !is_generated(data);
}

/* Returns the floor that sizes are compared with, in bits. The floor of a default width says nothing about
 * the data, so such a dataset uses the floor of the range that its values have. */
static inline double main_floor(const dataset_record *data) {
    return has_default_width(data) ? data->range_bound_bits : data->bound_bits;
}

/* Returns the distance from the main floor in bits per value, which is negative below the floor. */
static inline double over_floor(const result *row) {
    return bits_per_value(row) - per_value(row->dataset, main_floor(row->dataset));
}

/* Returns the distance from the main floor in percent of that floor, which must not be 0. */
static inline double percent_over_floor(const result *row) {
    return 100 * (8 * (double)row->bytes / main_floor(row->dataset) - 1);
}

/* Returns the mean number of values in a list. */
static inline double mean_length(const dataset_record *data) {
    return (double)data->count / (double)data->lists;
}

/* Returns the mean gap of a uniform set with the dataset's width and mean list length. */
static inline double mean_gap(const dataset_record *data) {
    return per_value(data, ldexp((double)data->lists, (int)data->width));
}

#endif
