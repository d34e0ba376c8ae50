/* Which codec to ship: the one of libbitfloor that gets the values back soonest, counting the time to fetch
 * its bytes at some bandwidth and the time to decode them. Without speeds, the smallest.
 *
 * For data that is searched in place, it is the smallest whose seek takes at most half as long again as the
 * quickest of them. */
#ifndef BITFLOOR_ADVICE_H
#define BITFLOOR_ADVICE_H

#include "harness/results/ranking.h"

#define DEFAULT_BANDWIDTH 100e6 /* bytes per second */

/* A codec, and the bandwidths at which it is the answer. */
typedef struct {
    const result *winner;
    double from, to; /* 0 in the first step, and infinite in the last */
} step;

/* It points into the cells that it was made from. */
typedef struct {
    double bandwidth;
    const result *pick; /* NULL where no codec of the library shrinks the data */
    bool library_ran;   /* whether one of them is ok at all */
    struct {
        step *items;
        size_t count;
    } steps;                /* from the smallest codec to the fastest; none without speeds */
    words ties;             /* others of the library that may be as soon, for all that the timing can tell */
    const result *outsider; /* a baseline or plug-in that clearly beats the pick by the same rule, or NULL */
    const result *fastest;  /* the fastest decoder other than `copy`, or NULL */
    const result *for_search; /* NULL where no codec of the library that shrinks the data was asked queries */
} advice;

/* The bandwidth is in bytes per second. With 0 it is the run's, or else the default. */
advice advice_for(ranking ranked, double bandwidth);
void free_advice(advice *given);

/* To fetch and decode all of a timed cell's values. */
double seconds_to_values(const result *one, double bandwidth);

#endif
