/* Letters that show which speeds of a table tie with one another. results.h has the rule for ties. */
#ifndef BITFLOOR_TIES_H
#define BITFLOOR_TIES_H

#include "harness/results/ranking.h"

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

#endif
