/* Reading result files: CSV or JSON, whole results or a baseline. Columns go by name; unknown ones are
 * ignored. */
#ifndef BITFLOOR_RESULTS_READ_H
#define BITFLOOR_RESULTS_READ_H

#include "datasets/readers/stream/source.h"
#include "harness/results/results.h"

/* A source_reader that appends to a `cells`. */
bool read_results(void *all, source *in);

#endif
