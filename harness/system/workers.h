/* Jobs on every core, whose results are taken in order. */
#ifndef BITFLOOR_WORKERS_H
#define BITFLOOR_WORKERS_H

#include <stdbool.h>
#include <stddef.h>

/* A *worker* is a number under core_count(), for memory that a thread keeps to itself. It has one job at a
 * time, from its start to its hand-in. */
typedef struct {
    size_t count;
    void *context;
    void (*work)(void *context, size_t worker, size_t job);    /* many at once, so it may not call fail() */
    bool (*hand_in)(void *context, size_t worker, size_t job); /* one at a time, in order */
} jobs;

/* It stops at the first hand-in that fails. */
bool do_in_parallel(jobs all);

#endif
