/* Two speeds are a tie where each, widened by its spread, reaches the other. The table, the advice and the
 * figures all go by this. */
#ifndef BITFLOOR_TIES_H
#define BITFLOOR_TIES_H

#include "common/message.h"
#include "harness/results/results.h"

static inline double slowest_of(speed measured) {
    return measured.mints / (1 + measured.spread);
}
static inline double fastest_of(speed measured) {
    return measured.mints * (1 + measured.spread);
}
static inline bool is_clearly_faster(speed one, speed other) {
    return slowest_of(one) > fastest_of(other);
}

/* Letters for one timed cell of a block, such that two speeds tie just where they share one. Ties do not
 * chain: "a" ties with "ab", and "ab" with "b", but "a" is faster than "b". Empty for a speed that ties with
 * none. */
const char *tie_letters(cells block, const cell *one, activity way);

/* Whether a timed cell is clearly faster than every smaller one, and no cell of its size is clearly
 * faster. */
bool is_on_frontier(cells block, const cell *one, activity way);

#endif
