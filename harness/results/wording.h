/* Results in words and numbers for people: the same in the terminal, the reports and the figures. */
#ifndef BITFLOOR_WORDING_H
#define BITFLOOR_WORDING_H

#include "common/message.h"
#include "harness/results/ranking.h"

/* Speeds that spread wider than this are too noisy to rank. */
#define WIDEST_FAIR_SPREAD 0.15

static inline bool is_noisy(speed measured) {
    return measured.spread > WIDEST_FAIR_SPREAD;
}

/* For a block in which some cell is flattered; else NULL. */
const char *small_data_warning(ranking ranked);

/* For a block that was timed on a sample, the same for all its codecs; else empty. */
const char *sample_text(ranking ranked);

/* "CPU: Z80. bitfloor commit 1a2b3c4." */
const char *origin_text(ranking_list datasets);

/* "8 lists, 524,288 values of 26 bits" */
const char *dataset_text(const dataset_record *data);

/* Three digits or more: "12,300", "45.6", "0.123". */
const char *figure_text(double value);

/* "1.5 MB", "100 MB/s", "2.31 ms". */
const char *size_text(double bytes);
const char *rate_text(double bytes_a_second);
const char *duration_text(double seconds);

/* Millions of values per second, or for a query nanoseconds. */
const char *timing_text(const result *one, operation_id id);

/* "±2%" */
const char *spread_text(speed measured);

/* What the times of queries mean. */
#define QUERY_UNITS \
    "Times are nanoseconds: a query for get and seek, and a value of both lists for intersect and unite."

/* Bits per value, to three decimals or, where they are very few, three digits. */
const char *bits_text(double bits);

typedef struct {
    const char *name;
    double bits; /* of the whole dataset */
} floor_mark;

/* The floor that leads, or the other. */
floor_mark floor_of(const dataset_record *data, bool leads);

/* Distance from the floor that leads: "+2.3%". Where the floor is zero there is no such share, and it is
 * "+0.016 bits". */
const char *distance_text(const result *one);

#endif
