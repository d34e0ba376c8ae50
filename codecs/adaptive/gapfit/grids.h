/* Quick tests for the grids that a piece may lie on. They only propose: search.h weighs what they find. */
#ifndef BITFLOOR_GAPFIT_GRIDS_H
#define BITFLOOR_GAPFIT_GRIDS_H

#include "codecs/adaptive/gapfit/piece.h"

enum { MOST_GRIDS = 9 };

typedef struct {
    fit items[MOST_GRIDS];
    size_t count;
} grid_list;

void bf_propose_grids(const piece *from, grid_list *grids);

#endif
