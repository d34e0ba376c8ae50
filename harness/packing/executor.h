/* Runs the jobs of libbitfloor's parallel functions on every core, and shows their progress. */
#ifndef BITFLOOR_EXECUTOR_H
#define BITFLOOR_EXECUTOR_H

#include "harness/packing/mapped_file.h"

typedef struct {
    const char *verb, *name; /* for the progress display. A NULL verb shows no progress */
    /* The mapping that the jobs read, or NULL. If the file changes, the library's call is cancelled. */
    const mapped_file *mapping;
} executor_options;

/* Returns an executor that uses every core. The options must outlive it. */
bf_executor executor_on_all_cores(executor_options *options);

#endif
