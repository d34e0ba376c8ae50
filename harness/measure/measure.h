/* Deciding which codecs run on which dataset, and measuring them: the round trip, the timing, and the
 * results. */
#ifndef BITFLOOR_MEASURE_H
#define BITFLOOR_MEASURE_H

#include "common/words.h"
#include "harness/inputs/inputs.h"
#include "harness/results/results.h"

/* The work to do on one dataset. A number is 0 if its option was not given. */
typedef struct {
    const char *name;
    const char *title, *sweep; /* as in dataset_record, but NULL if there is none */
    bool is_generated;
    words specs;         /* the codecs to run, which are known to be valid */
    const char *against; /* the spec of --against, as it runs, or NULL */
    bool timed, has_queries;
    double timeout;         /* --timeout, for one pass over the data; the default grows with the data */
    double seconds;         /* --seconds, for the timing */
    double bandwidth;       /* --bandwidth, for the advice */
    unsigned given_width;   /* --width */
    uint64_t shard, shards; /* --shard */
} assignment;

/* Sets *tasks to an array with one assignment for each input. An assignment may have no codecs. Fails for an
 * invalid option. The caller frees the array with free_assignments, even after a failure. */
bool assign_work(const arguments *args, const inputs *planned, assignment **tasks);

/* Frees `count` assignments. `tasks` may be NULL. */
void free_assignments(assignment *tasks, size_t count);

/* Returns the number of steps that an assignment adds to the progress display. */
static inline size_t steps_in(const assignment *task) {
    return task->specs.count * (task->timed ? 2 : 1);
}

/* Measures an assignment's codecs on its loaded input, and adds one result for each codec to `results`. After
 * an interrupt, adds only the codecs whose round trip had finished. Fails if a process cannot be started, or
 * if a codec ran out of memory, since that says nothing about the codec. */
bool measure_input(const inputs *planned, input *item, const assignment *task, result_set *results);

#endif
