/* A cell is one codec on one dataset, and one row of a result file. */
#ifndef BITFLOOR_RESULTS_H
#define BITFLOOR_RESULTS_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef enum { CELL_OK, CELL_UNSUPPORTED, CELL_WRONG, CELL_CRASHED, CELL_TIMEOUT, CELL_STATUSES } cell_status;

/* Ends with NULL. */
extern const char *const status_names[CELL_STATUSES + 1];

/* A branch predictor learns fewer values than this by heart, which flatters codecs with branches. Decoys
 * prevent that, down to where a pass is too short to be timed alone. */
enum { LEAST_FAIR_COUNT = 1 << 19, LEAST_FAIR_COUNT_WITH_DECOYS = 1 << 10 };

/* What is timed: the two directions, and then the queries. */
typedef enum {
    ENCODING,
    DECODING,
    GETTING,
    SEEKING,
    INTERSECTING,
    UNITING,
    ACTIVITIES,
    DIRECTIONS = GETTING
} activity;
enum { QUERY_KINDS = ACTIVITIES - DIRECTIONS };

static inline const char *activity_name(activity way) {
    return (const char *[]){"encode", "decode", "get", "seek", "intersect", "unite"}[way];
}

static inline bool is_query(activity way) {
    return way >= GETTING;
}

typedef struct {
    double mints;  /* when undisturbed, in millions of values a second */
    double spread; /* how far, as a fraction, another run may differ */
} speed;

typedef struct {
    double nanoseconds; /* a query; for two lists, a value of both. 0 if it was not asked */
    double spread;
} query_time;

typedef struct {
    speed encode, decode;
    query_time queries[QUERY_KINDS];
    uint64_t count; /* the values that were timed */
} speeds;

#define TIMED_IN_TURNS "turns"
#define SENTENCES_APART " | "

/* The texts are owned, and never NULL. */
typedef struct {
    char *dataset, *codec;
    cell_status status;
    char *reason;
    uint64_t lists, count, width, raw_bytes, bytes;
    double bound_bits, range_bound_bits;
    speeds timed;                /* all zero if not timed */
    uint64_t memory[DIRECTIONS]; /* bytes; 0 if not measured */
    char *isa, *family, *checksum, *sweep, *cpu, *commit;
    char *timing;           /* TIMED_IN_TURNS, or empty in the results of version 1.0 */
    char *library;          /* the name and version of one that the codec wraps */
    char *assumptions;      /* what was done to the user's data, as sentences with SENTENCES_APART between */
    char *findings;         /* the structure that was found in it, likewise */
    double bandwidth;       /* that the advice is for, in bytes a second; 0 if not given */
    uint64_t given_width;   /* from --width; 0 if not given */
    uint64_t shard, shards; /* 0 where the run was whole */
} cell;

typedef struct {
    cell *items;
    size_t count;
} cells;

cell blank_cell(void);
void free_cell(cell *one);
void free_cells(cells *all);

/* By the names of its dataset and codec. NULL if there is none. */
cell *find_cell(cells all, const char *name, const char *codec);

static inline bool is_copy(const cell *one) {
    return strcmp(one->codec, "copy") == 0;
}
static inline bool is_ok(const cell *one) {
    return one->status == CELL_OK;
}
static inline bool is_faulty(const cell *one) {
    return !is_ok(one) && one->status != CELL_UNSUPPORTED;
}
static inline bool is_timed(const cell *one) {
    return is_ok(one) && one->timed.decode.mints > 0;
}

static inline query_time time_of(const cell *one, activity query) {
    return one->timed.queries[query - DIRECTIONS];
}

static inline speed speed_of(const cell *one, activity way) {
    if (!is_query(way)) return way == ENCODING ? one->timed.encode : one->timed.decode;
    query_time taken = time_of(one, way);
    return (speed){taken.nanoseconds > 0 ? 1000 / taken.nanoseconds : 0, taken.spread};
}

static inline bool has_speed(const cell *one, activity way) {
    return is_timed(one) && speed_of(one, way).mints > 0;
}

/* Whether the CPU could learn the data by heart while it was timed. */
static inline bool is_flattered(const cell *one) {
    return is_timed(one) && one->count < (*one->timing ? LEAST_FAIR_COUNT_WITH_DECOYS : LEAST_FAIR_COUNT);
}

static inline double per_value(const cell *one, double bits) {
    return bits / (double)one->count;
}
static inline double bits_per_value(const cell *one) {
    return per_value(one, 8 * (double)one->bytes);
}
static inline double ratio_of(const cell *one) {
    return (double)one->raw_bytes / (double)one->bytes;
}

/* By its dataset's name. */
bool is_generated(const cell *one);

/* A file's W is only the default that its values fit, unless one was given. Its floor then says nothing, and
 * the floor up to each maximum leads in its place. */
static inline bool has_default_width(const cell *one) {
    return !one->given_width && (one->width == 32 || one->width == 64) && !is_generated(one);
}

/* The one that distances are from, in bits. */
static inline double leading_floor(const cell *one) {
    return has_default_width(one) ? one->range_bound_bits : one->bound_bits;
}

/* In bits a value; negative under the floor. */
static inline double over_floor(const cell *one) {
    return bits_per_value(one) - per_value(one, leading_floor(one));
}

/* Of a uniform set with these lists' mean length. */
static inline double mean_gap(const cell *one) {
    return per_value(one, ldexp((double)one->lists, (int)one->width));
}

/* For qsort on cells: those that are ok first, from the smallest. */
int by_size(const void *left, const void *right);

#endif
