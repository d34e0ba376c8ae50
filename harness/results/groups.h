/* Views of results: by dataset and by codec. They borrow the cells' texts. */
#ifndef BITFLOOR_GROUPS_H
#define BITFLOOR_GROUPS_H

#include "harness/arguments.h"
#include "harness/results/results.h"

/* Each item holds one dataset's cells, at least one, ranked by size. Datasets keep their order. */
typedef struct {
    cells *items;
    size_t count;
} blocks;

/* The datasets of one sweep; with "", those of none; with NULL, all. */
blocks group_by_dataset(cells all, const char *sweep);
void free_blocks(blocks *datasets);

/* Each once, in the order of first appearance. The caller frees `items`. */
words codecs_in(blocks datasets);

/* The answer for one dataset. Each is NULL where no cell qualifies. */
typedef struct {
    const cell *smallest, *fastest, *balanced; /* the last: fastest within 10% of the smallest */
} answer;

/* Speed here is decode speed. `copy` is the yardstick and no contender, unless nothing else is there. */
answer answer_for(cells block, bool library_only);

#endif
