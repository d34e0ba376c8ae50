/* Cuts lists into chunks as a .bf file does, and groups the chunks into jobs for threads.
 *
 * A group is some consecutive chunks with enough work to be worth a job. A long list spans several groups,
 * and thousands of short lists share one. Only the lists' ends are needed, and not their values. */
#ifndef BITFLOOR_CHUNKING_H
#define BITFLOOR_CHUNKING_H

#include <stdlib.h>

#include "common/integers.h"

/* A group is complete when it has at least this many values, or this many chunks. */
enum { CHUNK_GROUP_VALUES = 1 << 17, CHUNK_GROUP_CHUNKS = 1 << 13 };

/* The place of one chunk. An empty list has one empty chunk. */
typedef struct {
    size_t list;
    size_t first;  /* the index of the chunk's first value in its list */
    size_t offset; /* the index of that value among the values of all lists */
    size_t count;
    bool ends_list;
} chunk_place;

typedef struct {
    chunk_place start;
    size_t chunks, values;
} chunk_group;

typedef struct {
    const size_t *ends; /* as in bf_lists */
    size_t list_count;
    size_t chunk_length;
    chunk_group *groups;
    size_t group_count;
} chunk_plan;

/* Returns the chunk that starts at this place. Past the last list, the result is an empty chunk. */
static inline chunk_place chunk_at(const chunk_plan *plan, size_t list, size_t first, size_t offset) {
    size_t remaining = list < plan->list_count ? plan->ends[list] - offset : 0;
    return (chunk_place){list, first, offset, MIN(remaining, plan->chunk_length),
                         remaining <= plan->chunk_length};
}

/* Returns the chunk that follows this one, in the same list or the next. */
static inline chunk_place chunk_after(const chunk_plan *plan, chunk_place chunk) {
    return chunk_at(plan, chunk.list + chunk.ends_list, chunk.ends_list ? 0 : chunk.first + chunk.count,
                    chunk.offset + chunk.count);
}

/* Fills in a plan for lists whose ends ascend. Returns false if there is no memory. The caller frees
 * plan->groups. */
static inline bool plan_chunks(const size_t *ends, size_t list_count, size_t chunk_length, chunk_plan *plan) {
    size_t values = list_count > 0 ? ends[list_count - 1] : 0,
           most_chunks = list_count + values / chunk_length,
           most_groups = MIN(most_chunks, values / CHUNK_GROUP_VALUES + most_chunks / CHUNK_GROUP_CHUNKS) + 1;
    *plan = (chunk_plan){ends, list_count, chunk_length, calloc(most_groups, sizeof(chunk_group)), 0};
    if (!plan->groups) return false;
    for (chunk_place chunk = chunk_at(plan, 0, 0, 0); chunk.list < list_count;) {
        chunk_group group = {.start = chunk};
        while (chunk.list < list_count && group.values < CHUNK_GROUP_VALUES &&
               group.chunks < CHUNK_GROUP_CHUNKS) {
            group.values += chunk.count;
            group.chunks++;
            chunk = chunk_after(plan, chunk);
        }
        assert(plan->group_count < most_groups);
        plan->groups[plan->group_count++] = group;
    }
    return true;
}

#endif
