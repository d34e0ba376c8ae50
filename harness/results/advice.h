/* Decides which codec to ship for one dataset.
 *
 * The answer is the codec of libbitfloor that gets the values back soonest, counting the time to fetch its
 * bytes at some bandwidth and the time to decode them. Without speeds, the answer is the smallest codec. A
 * codec that does not shrink the data is never chosen.
 *
 * For data that is searched in place, the answer is the smallest codec whose seek takes at most
 * MOST_SEEK_SLOWDOWN times as long as the fastest seek. */
#ifndef BITFLOOR_ADVICE_H
#define BITFLOOR_ADVICE_H

#include "harness/results/ranking.h"

#define DEFAULT_BANDWIDTH 100e6 /* bytes per second */
#define MOST_SEEK_SLOWDOWN 1.5

/* A codec, and the range of bandwidths in which it is the answer. */
typedef struct {
    const result *winner;
    double from, to; /* in bytes per second; the first step starts at 0, and the last ends at infinity */
} advice_step;

/* The results that the advice points to belong to the ranking that it was made from. */
typedef struct {
    double bandwidth;
    const result *to_ship;  /* NULL if no codec of the library shrinks the data */
    const result *smallest; /* the smallest codec that could be shipped; NULL exactly if `to_ship` is */
    bool library_ran;       /* whether any codec of the library has a result that is ok */
    struct {
        advice_step *items;
        size_t count;
    } steps;    /* from the smallest codec to the fastest; empty without speeds */
    words ties; /* the specs of the library's other codecs that `to_ship` does not clearly beat */
    const result *better_peer; /* a baseline codec or plug-in that clearly beats `to_ship`, or NULL */
    const result *fastest;     /* the fastest decoder other than `copy`, or NULL */
    const result *to_search;   /* NULL if no seek was timed for a codec that could be shipped */
} codec_advice;

/* Returns the advice at a bandwidth in bytes per second. With 0 it uses the bandwidth of the run, or else
 * DEFAULT_BANDWIDTH. The caller frees the advice with free_advice. */
codec_advice advice_for(ranking ranked, double bandwidth);

/* Frees the advice's own arrays. */
void free_advice(codec_advice *advice);

/* Returns the seconds that it takes to fetch and decode the whole dataset. The result must be timed. */
double seconds_to_values(const result *row, double bandwidth);

/* ---- Phrases that the terminal and the report share ---- */

/* Returns a sentence that says why there is no codec to ship. */
const char *nothing_to_ship_text(const codec_advice *advice);

/* Returns a step's bandwidths, such as "up to 1.2 MB/s" or "1.2 MB/s to 3.4 GB/s". */
const char *step_range_text(advice_step step);

/* Returns the codecs that tie with the codec to ship, such as "pfor, bitpack", or "". */
const char *ties_text(const codec_advice *advice);

/* Describes the codec to search: "7.6 bits per value, 25 ns per seek, 0.4 ns per value to intersect". */
const char *search_text(const result *row);

#endif
