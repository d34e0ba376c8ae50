/* Using the CPU's cores: counting them, pinning a child to one, and running jobs on all of them. */
#ifndef BITFLOOR_WORKERS_H
#define BITFLOOR_WORKERS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* Returns the number of cores that this process may use, which is at least 1. */
size_t core_count(void);

/* Pins a child to the core that is used for timing at the time `now`, in seconds. The cores are used in
 * rotation, so that every codec meets every core. The scheduler would leave each child on one core, with
 * whatever else disturbs that core. Does nothing on systems other than Linux. */
void pin_to_timing_core(pid_t child, double now);

/* Confines another process to the cores that this one may use, so that a process that does a codec's work
 * follows pin_to_timing_core. *last_core starts at -1, and makes the call cheap while this process stays on
 * one core. Does nothing on systems other than Linux. */
void keep_on_same_core(pid_t process, int *last_core);

/* Jobs that run in parallel, and whose results are collected in order.
 *
 * `worker` is the number of a thread and is less than core_count(), so it can index memory that is private to
 * the thread. A worker starts no other job between a job's `work` and its `collect`. */
typedef struct {
    size_t count;
    void *context;
    /* Runs on many threads at once, and leaves any error for `collect` to report. */
    void (*work)(void *context, size_t worker, size_t job);
    /* Runs for one job at a time, in the order of the jobs. */
    bool (*collect)(void *context, size_t worker, size_t job);
} jobs;

/* Runs the jobs on every core. Stops at the first `collect` that fails, and fails with its message. */
bool do_in_parallel(jobs batch);

#endif
