/* Views of results: by dataset and by codec. They borrow the cells' texts. */
#ifndef BITFLOOR_GROUPS_H
#define BITFLOOR_GROUPS_H

#include "common/words.h"
#include "harness/results/results.h"

/* Each item holds one dataset's cells, at least one, ranked by size. Datasets keep their order. */
typedef struct {
    cells *items;
    size_t count;
} blocks;

/* The datasets of one sweep; with "", those of none; with NULL, all. */
blocks group_by_dataset(cells all, const char *sweep);
void free_blocks(blocks *datasets);

/* The leading cells of a block that are ok. */
cells ok_cells(cells block);

bool any_has_speed(cells block, activity way);

/* Each once, in the order of first appearance. The caller frees `items`. */
words codecs_in(blocks datasets);

#endif
