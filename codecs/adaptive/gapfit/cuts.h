/* Finds where a list changes its character, so that each piece can have a model of its own. */
#ifndef BITFLOOR_GAPFIT_CUTS_H
#define BITFLOOR_GAPFIT_CUTS_H

#include "codecs/io/logarithm.h"

enum { MOST_PIECES = 12, MOST_STRETCHES = 32, TRAITS = 144 };

/* Scratch memory: for each border between stretches, how often each trait comes before it. */
typedef struct {
    uint32_t before[MOST_STRETCHES + 1][TRAITS];
} cutting;

/* Cuts the `count` values after index `before` where that saves at least `least_gain` a value. Gives each
 * piece's end, counted in those values, and returns how many there are. */
size_t bf_find_cuts(cutting *work, const void *values, bool wide, size_t before, size_t count,
                    bit_cost least_gain, size_t ends[MOST_PIECES]);

#endif
