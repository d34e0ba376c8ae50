/* Two speeds *tie* if their ranges overlap, where a range is the speed widened by its spread in both
 * directions. The tables, the advice and the figures all use this rule. */
#ifndef BITFLOOR_TIES_H
#define BITFLOOR_TIES_H

#include "harness/results/ranking.h"

/* The two ends of a speed's range. */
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

/* Returns whether a speed's spread is too wide to rank it by. Figures give such a speed a hollow mark. */
static inline bool is_noisy(speed measured) {
    return measured.spread > 0.15;
}

/* The groups of speeds that all tie with one another, for each operation of one dataset. A group is given by
 * a speed that lies in the range of each of its members. Each group has a letter, and the fastest group has
 * "a". */
typedef struct {
    double levels[MOST_OPERATIONS][2 * 26];
    size_t counts[MOST_OPERATIONS];
} tie_groups;

/* Finds the groups. There are letters only for the 52 fastest groups of an operation. */
tie_groups find_ties(ranking ranked);

/* Returns the letters of the groups that a result's speed belongs to, or "" if the speed ties with no other.
 * Two speeds tie exactly if they share a letter. Ties do not chain: "a" ties with "ab" and "ab" ties with
 * "b", but "a" is faster than "b". */
const char *tie_letters(const tie_groups *ties, const result *row, operation_id id);

/* Returns whether a timed result is on the Pareto frontier: it is clearly faster than every smaller result,
 * and no result of the same size is clearly faster. */
bool is_on_frontier(ranking ranked, const result *row, operation_id id);

#endif
