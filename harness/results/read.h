/* Reads result files and baseline files, as CSV or JSON. Columns are matched by name, and unknown columns are
 * ignored. */
#ifndef BITFLOOR_RESULTS_READ_H
#define BITFLOOR_RESULTS_READ_H

#include "datasets/readers/stream/source.h"
#include "harness/results/results.h"

/* A source_reader whose context is an empty result_set. It fails for a damaged file, and for a file with two
 * rows of the same dataset and codec. The caller frees the set even after a failure. */
bool read_results(void *set, source *in);

#endif
