/* A *trial* is one codec on one dataset while it is being measured. A finished trial becomes a result. */
#ifndef BITFLOOR_TRIAL_H
#define BITFLOOR_TRIAL_H

#include "codecs/codec.h"
#include "common/message.h"
#include "datasets/dataset.h"
#include "harness/results/results.h"

/* Whether a codec worked, and if not, why. {0} means that it worked. Children write verdicts to shared memory
 * for their parent, so a verdict contains no pointer. */
typedef struct {
    result_status status;
    char reason[1024];
    bool lacked_memory; /* the process ran out of memory, which is not the codec's fault */
} trial_verdict;

typedef struct {
    const char *spec;
    bf_codec codec;
    bool wants_memory; /* the round trip is to measure `memory` */

    /* Set by prove_round_trips. Timing may change the verdict. */
    bool finished; /* false if the round trip was interrupted or never started */
    trial_verdict verdict;
    uint64_t bytes;
    uint64_t memory[DIRECTIONS];

    /* Set by time_trials. */
    timing timings[MOST_OPERATIONS];
    uint64_t timed_count; /* the number of values that were timed */
} trial;

/* Sets a verdict's status and reason, and returns false. A long reason is cut short. */
PRINTF_LIKE(3) bool set_fault(trial_verdict *verdict, result_status status, const char *format, ...);

/* Records in a verdict that memory ran out, and returns false. */
bool set_out_of_memory(trial_verdict *verdict);

/* Returns the verdict on a child that ended before finishing its work. `activity` is a phrase such as
 * "encoding list 3", and `timeout` is the child's time limit in seconds. */
trial_verdict verdict_on_death(int wait_status, const char *activity, double timeout);

#endif
