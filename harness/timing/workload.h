/* What is timed of a dataset. It depends on the data alone, so all codecs and all runs get the same. */
#ifndef BITFLOOR_WORKLOAD_H
#define BITFLOOR_WORKLOAD_H

#include "datasets/dataset.h"

enum {
    MOST_TIMED_VALUES = 1 << 21, /* a larger dataset is sampled down to this, give or take one stretch */
    LONGEST_STRETCH = 1 << 17
};

/* The timed lists come first. After those of a small dataset come decoys: copies with their gaps shuffled.
 * A codec works through decoys between two passes, off the clock, so that the branch predictor forgets the
 * data just as it would in a large dataset. */
typedef struct {
    dataset data;
    size_t timed_lists;
} workload;

static inline size_t timed_values(const workload *work) {
    return list_start(&work->data, work->timed_lists);
}

workload workload_for(const dataset *data);
void free_workload(workload *work);

#endif
