/* Results in words and numbers for people: the same in the terminal, the reports and the figures. */
#ifndef BITFLOOR_WORDING_H
#define BITFLOOR_WORDING_H

#include "common/message.h"
#include "harness/results/groups.h"

/* Speeds that spread wider than this are too noisy to rank. */
#define WIDEST_FAIR_SPREAD 0.15

static inline bool is_noisy(speed measured) {
    return measured.spread > WIDEST_FAIR_SPREAD;
}

/* For a block in which some cell is flattered; else NULL. */
const char *small_data_warning(cells block);

/* For a block that was timed on a sample, the same for all its codecs; else empty. */
const char *sample_text(cells block);

/* "Measured on CPU, at commit 1a2b3c4." The caller frees it. */
char *origin_text(blocks datasets);

/* "8 lists, 524,288 values of 26 bits" */
const char *dataset_text(const cell *any);

/* Three digits or more: "12,300", "45.6", "0.123". */
const char *figure_text(double value);

/* "1.5 MB", "100 MB/s", "2.31 ms". */
const char *size_text(double bytes);
const char *rate_text(double bytes_a_second);
const char *duration_text(double seconds);

/* Millions of values a second, or for a query nanoseconds. */
double timing_figure(const cell *one, activity way);
const char *timing_text(const cell *one, activity way);

/* "±2%" */
const char *spread_text(speed measured);

/* What the times of queries mean. */
#define QUERY_UNITS \
    "Times are nanoseconds: a query for get and seek, and a value of both lists for intersect and unite."

/* Bits a value, to three decimals or, where they are very few, three digits. */
const char *bits_text(double bits);

typedef struct {
    const char *name;
    double bits; /* of the whole dataset */
} floor_mark;

/* The floor that leads, or the other. */
floor_mark floor_of(const cell *any, bool leads);

/* Distance from the floor that leads: "+2.3%". Where the floor is zero there is no such share, and it is
 * "+0.016 bits". */
const char *distance_text(const cell *one);

#endif
