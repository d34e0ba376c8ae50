/* One codec's side of the timing. A runner lives in the codec's child process. When the parent gives it a
 * *turn*, it takes a few milliseconds of samples of one operation. estimate.h defines the other terms. */
#ifndef BITFLOOR_RUNNER_H
#define BITFLOOR_RUNNER_H

#include "harness/contract/trial.h"
#include "harness/timing/estimate.h"
#include "harness/timing/query_runner.h"
#include "harness/timing/workload.h"

enum { MOST_SAMPLES_PER_TURN = 48 };

typedef struct {
    double seconds; /* the length of the whole turn */
    size_t count;
    timing_sample samples[MOST_SAMPLES_PER_TURN];
} timing_turn;

/* What the parent needs to know about a pass. */
typedef struct {
    size_t slices;   /* 0 if the operation is not timed */
    double seconds;  /* a rough figure from the warm-up */
    uint64_t weight; /* the number of values or queries that its time is divided by */
} pass_summary;

/* A *schedule* says how one operation is timed. The slices are sampled in rotation, across turns. */
typedef struct {
    pass_summary pass;
    size_t slice_ends[MOST_SLICES]; /* indices of lists, or of queries */
    size_t latest_slice;            /* the slice of the latest sample */
    int calls_per_sample;           /* 1, unless a whole pass is too short to time */
    int samples_per_turn;
    size_t decoys_end; /* the decoys between passes are the lists after the timed ones, up to this index */
} timing_schedule;

/* Initialise `work` and `codec`, and zero the other members. The runner then owns the workload's values. Its
 * memory is freed when the process ends. */
typedef struct {
    workload work;
    const bf_codec *codec;
    uint8_t *streams;    /* the streams of the first pass, end to end, which the timed decoder reads */
    size_t stream_bytes; /* the size of `streams` */
    size_t *starts;      /* the offset of each list's stream, followed by the end of the last */
    uint8_t *encoded;    /* the output of the timed encoder, at the same offsets */
    size_t capacity;     /* the size of `encoded` */
    void *decoded;       /* the output of the timed decoder */
    unsigned statuses;   /* the bitwise OR of the statuses of all timed calls */
    query_runner queries;
    timing_schedule schedules[MOST_OPERATIONS];
    operation_id operation; /* the operation that is being timed */
    double clock_seconds;   /* the time of a sample that does no work */
    size_t turns;           /* the number of turns so far */
    /* For a plug-in of ABI 2: its instance, and the time that it excluded from each sample of this turn. */
    const bf_plugin_instance *instance;
    uint64_t untimed_nanoseconds[MOST_SAMPLES_PER_TURN];
    size_t samples_begun;
} codec_runner;

/* Encodes the workload, warms the codec up, and makes the schedules. `plan` is NULL if no queries are timed.
 * Returns false and sets the verdict if the codec fails, or to RESULT_UNSUPPORTED if it declines a list. */
bool prepare_runner(codec_runner *runner, const query_plan *plan, trial_verdict *verdict);

/* Takes one turn at an operation that has a schedule. Returns false and sets the verdict if the codec
 * fails. */
bool take_turn(codec_runner *runner, operation_id id, timing_turn *turn, trial_verdict *verdict);

/* Moves the buffers to other pages. Their placement can change a fast codec's speed by a tenth. */
void move_buffers(codec_runner *runner);

/* Checks that the timed calls gave the values back. Returns false and sets the verdict if they did not. */
bool check_timed_output(codec_runner *runner, trial_verdict *verdict);

#endif
