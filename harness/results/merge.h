/* Merges the results of several files into one set. */
#ifndef BITFLOOR_MERGE_H
#define BITFLOOR_MERGE_H

#include "common/words.h"
#include "harness/results/results.h"

/* Reads result files, and the result files below folders, into an empty set. A later result replaces an
 * earlier result of the same dataset and codec. But a dataset whose content differs from an earlier dataset
 * of the same name, or that was timed on another CPU, is kept apart: the path of its file is added to its
 * name.
 *
 * Unless `files_read` is NULL, the path of each file is appended to it. The caller frees the set even after a
 * failure. */
bool merge_results(words paths, result_set *set, words *files_read);

/* Returns a clause such as "shards 2, 4 of 4 are missing", or NULL if no shard is missing. */
const char *missing_shards(const result_set *set);

#endif
