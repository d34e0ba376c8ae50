/* A *plan* has the queries of every operation in the table, with their right answers. A plan depends on the
 * data alone, so every codec and every run is asked the same queries. Timing and `verify` both work from
 * plans, and neither knows any particular query. */
#ifndef BITFLOOR_PLAN_H
#define BITFLOOR_PLAN_H

#include "harness/operations/operations.h"
#include "harness/operations/queries.h"

typedef struct {
    query_source source;
    query_array queries[MOST_OPERATIONS];    /* by operation; empty for encoding and decoding */
    query_answer *expected[MOST_OPERATIONS]; /* the right answer to each query */
} query_plan;

/* Returns the queries that are timed on a dataset, which must have at least one value. */
query_plan plan_timed_queries(const dataset *data);

/* Returns the queries that check a codec on one list, which becomes list 0 of the plan. `purpose` is
 * FOR_CONTRACT or FOR_DAMAGE. */
query_plan plan_list_queries(bf_shape shape, const void *values, query_purpose purpose);

/* Frees a plan, which may be {0}. */
void free_query_plan(query_plan *plan);

/* Returns whether an operation is a query that a codec with or without an index can answer. */
bool can_answer(operation_id id, bool has_index);

/* Returns whether a codec with or without an index can answer any query at all. */
bool can_answer_any(bool has_index);

/* Returns the number of values that a query has room to write, which is 0 for most types of query. */
size_t output_capacity(operation_id id, const query *asked);

/* Returns what the time of an operation's first `count` queries is divided by: their number for point
 * queries, and the total length of their lists for set queries. */
uint64_t query_weight(const query_plan *plan, operation_id id, size_t count);

/* Opens context->views[list] on context->streams[list], and returns the status of bf_view_open. */
bf_status open_query_view(const query_context *context, size_t list);

/* Returns the words for a query in a message, such as "get of index 7". */
const char *describe_query(const query_plan *plan, operation_id id, size_t index);

/* Returns an answer that fails check_answer. With this in place before a query runs, an answer that the codec
 * never writes cannot pass. */
static inline query_answer poisoned_answer(query_answer expected) {
    return (query_answer){SIZE_MAX, ~expected.value};
}

/* Checks a codec's answer to the query at `index`, and fails with a message that names the query. `output`
 * points to the values that the query wrote, if it writes any. */
bool check_answer(const query_plan *plan, operation_id id, size_t index, query_answer actual,
                  const void *output);

#endif
