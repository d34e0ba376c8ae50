/* Which codec to ship: the one of libbitfloor that gets the values back soonest, counting the time to fetch
 * its bytes at some bandwidth and the time to decode them. Without speeds, the smallest.
 *
 * For data that is searched in place, it is the smallest whose seek takes at most half as long again as the
 * quickest of them. */
#ifndef BITFLOOR_ADVICE_H
#define BITFLOOR_ADVICE_H

#include "harness/results/results.h"

#define DEFAULT_BANDWIDTH 100e6 /* bytes a second */

/* A codec, and the bandwidths at which it is the answer. */
typedef struct {
    const cell *winner;
    double from, to; /* 0 in the first step, and infinite in the last */
} step;

/* It points into the cells that it was made from. */
typedef struct {
    double bandwidth;
    const cell *pick; /* NULL where no codec of the library shrinks the data */
    bool library_ran; /* whether one of them is ok at all */
    struct {
        step *items;
        size_t count;
    } steps;              /* from the smallest codec to the fastest; none without speeds */
    cells ties;           /* others of the library that may be as soon, for all that the timing can tell */
    const cell *outsider; /* a baseline or plug-in that clearly beats the pick by the same rule, or NULL */
    const cell *smallest, *fastest; /* of all codecs, or NULL; `copy` is no contender for the second */
    const cell *for_search; /* NULL where no codec of the library that shrinks the data was asked queries */
} advice;

/* For one dataset's cells, ranked by size. */
advice advice_for(cells block);
void free_advice(advice *given);

/* To fetch and decode all of a timed cell's values. */
double seconds_to_values(const cell *one, double bandwidth);

#endif
