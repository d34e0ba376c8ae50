/* Adapts do_in_parallel to libbitfloor's bf_executor. */
#include "harness/packing/executor.h"

#include "harness/system/terminal.h"
#include "harness/system/workers.h"

typedef struct {
    const executor_options *options;
    const bf_jobs *jobs;
} executor_run;

typedef struct {
    const bf_jobs *jobs;
    size_t worker, job;
} executor_step;

static bf_status call_work(void *context) {
    const executor_step *step = context;
    step->jobs->work(step->jobs->state, step->worker, step->job);
    return BF_OK;
}

/* If the step touches a page that is gone, is_unchanged fails before the job can be finished. */
static void run_work(void *context, size_t worker, size_t job) {
    const executor_run *run = context;
    executor_step step = {run->jobs, worker, job};
    if (run->options->mapping)
        read_mapped(run->options->mapping, call_work, &step);
    else
        call_work(&step);
}

static bool run_finish(void *context, size_t worker, size_t job) {
    const executor_run *run = context;
    const executor_options *options = run->options;
    if (options->verb) progress_share(options->verb, options->name, job, run->jobs->count);
    return (!options->mapping || is_unchanged(options->mapping)) &&
           run->jobs->finish(run->jobs->state, worker, job);
}

/* The library's call reports any failure, so the result of do_in_parallel is not needed. */
static void run_library_jobs(void *options, const bf_jobs *library_jobs) {
    executor_run run = {options, library_jobs};
    do_in_parallel((jobs){library_jobs->count, &run, run_work, run_finish});
}

bf_executor executor_on_all_cores(executor_options *options) {
    return (bf_executor){core_count(), run_library_jobs, options};
}
