/* Results from several files, as one set. */
#ifndef BITFLOOR_MERGE_H
#define BITFLOOR_MERGE_H

#include "harness/results/results.h"

/* Adds a result file, or all the result files below a folder. A later cell replaces an earlier one. A dataset
 * whose content or timing machine differs from its namesake's is kept apart, under a longer name. */
bool merge_results(const char *path, cells *all);

/* Such as "shards 2, 4 of 4 are missing", for the caller to free; NULL if none is. */
char *missing_shards(cells all);

#endif
