/* Runs a plan's queries on one codec for timing, and checks the answers off the clock. */
#ifndef BITFLOOR_QUERY_RUNNER_H
#define BITFLOOR_QUERY_RUNNER_H

#include "harness/contract/trial.h"
#include "harness/operations/plan.h"

/* A runner lives in the codec's child process, and its memory is freed when that process ends. */
typedef struct {
    const query_plan *plan;
    query_context context;
    bool has_index;
    unsigned statuses;      /* the bitwise OR of the statuses of all queries so far */
    operation_id operation; /* the operation that ran last */
    size_t from, to;        /* the range of its queries whose answers are not checked yet */
    trial_verdict verdict;  /* the first fault that was found */
} query_runner;

/* Encodes the plan's lists, and opens views of them if the codec has an index. Returns BF_UNSUPPORTED if the
 * codec can answer no query or declines a list, and otherwise BF_OK or the first error. */
bf_status prepare_query_runner(query_runner *runner, const bf_codec *codec, const query_plan *plan);

/* Runs the queries of an operation from index `from` up to `to`. This is the call that is timed. */
void run_queries(query_runner *runner, operation_id id, size_t from, size_t to);

/* Checks the answers of the last call to run_queries, unless they are checked already. Returns false if any
 * answer so far was wrong; runner->verdict then describes the first one. */
bool check_latest_answers(query_runner *runner);

#endif
