/* From a dataset and some codecs to cells. */
#ifndef BITFLOOR_MEASURE_H
#define BITFLOOR_MEASURE_H

#include "common/words.h"
#include "datasets/dataset.h"
#include "harness/results/results.h"

typedef struct {
    const char *name;
    const char *title, *sweep; /* each may be NULL */
    bool is_generated;
    words specs; /* known to open */
    bool timed, has_queries;
    double timeout;         /* for one pass over the data; 0 for a limit that grows with it */
    double seconds;         /* for the timing; 0 for the default */
    double bandwidth;       /* for the advice; 0 where none was given */
    unsigned given_width;   /* likewise */
    uint64_t shard, shards; /* 0 where the run is whole */
} assignment;

/* What every cell of a dataset says of it. */
typedef struct {
    char *assumptions, *findings;
} remarks;

/* For the progress display. */
static inline size_t steps_in(const assignment *task) {
    return task->specs.count * (task->timed ? 2 : 1);
}

/* Appends a cell for each codec; after an interrupt, for each whose round trip was finished. A lack of memory
 * is no verdict on a codec, and fails. */
bool measure_dataset(const dataset *whole, remarks about, const assignment *task, result_set *all);

#endif
