/* A *workload* is the lists whose encoding and decoding are timed. It depends on the dataset alone, so every
 * codec and every run gets the same one. */
#ifndef BITFLOOR_WORKLOAD_H
#define BITFLOOR_WORKLOAD_H

#include "datasets/dataset.h"

enum {
    MOST_TIMED_VALUES = 1 << 21, /* a larger dataset is cut down to this, give or take one stretch */
    LONGEST_STRETCH = 1 << 17 /* for that purpose, longer lists are split into *stretches* of this length */
};

/* The timed lists come first in `data`. For a small dataset they are followed by *decoys*: copies of the
 * timed lists with their gaps shuffled. A codec works through decoys between two passes, off the clock, so
 * that the branch predictor forgets the data just as it would in a large dataset. */
typedef struct {
    dataset data;
    size_t timed_lists;
} workload;

/* Returns the number of values in the timed lists. */
static inline size_t timed_values(const workload *work) {
    return list_start(&work->data, work->timed_lists);
}

/* Returns the workload of a dataset that has at least one value. The values are copied. */
workload workload_for(const dataset *data);

/* Frees the values and the ends of a workload. */
void free_workload(workload *work);

#endif
