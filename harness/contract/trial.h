/* One codec on one dataset, while it is measured. */
#ifndef BITFLOOR_TRIAL_H
#define BITFLOOR_TRIAL_H

#include "codecs/codec.h"
#include "common/message.h"
#include "datasets/dataset.h"
#include "harness/results/results.h"

/* It holds no pointer, since children write it for their parent. */
typedef struct {
    result_status status;
    char reason[1024];
    bool lacked_memory; /* it ran out of memory, which says nothing of the codec */
} verdict;

typedef struct {
    const char *spec;
    bf_codec codec;
    bool finished;
    verdict found;
    uint64_t bytes;
    bool wants_memory; /* whether the round trip should measure it */
    uint64_t memory[DIRECTIONS];
    timing timings[MOST_OPERATIONS];
    uint64_t timed_count;
} trial;

static inline bf_shape shape_of(const dataset *data, size_t list) {
    return (bf_shape){list_length(data, list), data->width, data->strict};
}

/* Sets the verdict, and is false. */
PRINTF_LIKE(3) bool set_fault(verdict *found, result_status status, const char *format, ...);
bool set_out_of_memory(verdict *found);

/* The verdict on a child that did not come to the end of its work. `doing` is such as "encoding list 3". */
verdict verdict_on_death(int wait_status, const char *doing, double seconds);

#endif
