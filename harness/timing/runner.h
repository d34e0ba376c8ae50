/* One codec's side of the timing. It lives in the codec's child process, and takes a turn when it is told
 * to. */
#ifndef BITFLOOR_RUNNER_H
#define BITFLOOR_RUNNER_H

#include "harness/contract/trial.h"
#include "harness/timing/estimate.h"
#include "harness/timing/querier.h"
#include "harness/timing/workload.h"

enum { MOST_LAPS_IN_A_TURN = 48 };

typedef struct {
    double seconds; /* of the whole turn */
    size_t count;
    lap laps[MOST_LAPS_IN_A_TURN];
} turn;

/* How one activity is timed. Pieces are of lists, or of questions; an activity that has none is left out. */
typedef struct {
    double pass_seconds; /* roughly */
    size_t pieces, ends[MOST_PIECES];
    size_t piece;    /* of the latest lap */
    int calls, laps; /* passes in a lap, which is 1 unless the data is tiny; laps in a turn */
    size_t decoys_end;
    uint64_t weight; /* the values or queries in a pass */
} course;

/* Starts with its first three members set, and owns the workload's values from then on. Its memory goes with
 * the process. */
typedef struct {
    workload work;
    const bf_codec *codec;
    const questions *asked; /* or NULL */
    querier queries;
    verdict of_queries;
    uint8_t *streams;              /* end to end, as the first pass wrote them */
    size_t *starts;                /* of each list's stream, and of the end */
    uint8_t *encoded;              /* what later passes write, laid out alike */
    size_t stream_bytes, capacity; /* of those two */
    void *decoded;
    unsigned statuses;    /* of all timed calls, or-ed */
    double clock_seconds; /* what a lap with no work takes */
    course courses[ACTIVITIES];
    operation_id way; /* of the turn in hand */
    size_t turns;
} runner;

/* Each is false, with a verdict, where the codec fails. One that declines the workload is
 * RESULT_UNSUPPORTED. */
bool prepare_runner(runner *self, verdict *found);
bool take_turn(runner *self, operation_id way, turn *taken, verdict *found);

/* Moves the buffers to other pages. Where they happen to lie can be worth a tenth of a fast codec's speed. */
void move_buffers(runner *self);

/* Checks that what was timed was a round trip too. */
bool finish_running(runner *self, verdict *found);

#endif
