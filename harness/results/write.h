/* Writing result files. */
#ifndef BITFLOOR_WRITE_H
#define BITFLOOR_WRITE_H

#include <jansson.h>

#include "harness/results/results.h"

/* results.csv and results.json, both or neither. `run` describes the run, and is copied. */
bool save_results(const char *folder, const result_set *all, const json_t *run);

/* Sizes alone, sorted by dataset and codec, so that a diff shows what changed. */
bool save_baseline(const char *path, const result_set *all);

#endif
