/* Changes to a sorted dataset. */
#ifndef BITFLOOR_RESHAPE_H
#define BITFLOOR_RESHAPE_H

#include "datasets/dataset.h"

/* Returns how many values went. */
size_t drop_all_repeats(dataset *data);

/* Cuts each list into lists of `size` values, and a last one that may be shorter. */
bool cut_into_blocks(dataset *data, size_t size);

/* The same as a view: it shares the values, and the caller frees only its ends. */
dataset in_blocks(const dataset *data, size_t size);

/* A copy of `count` of the lists, in their order, or of all if there are no more. The choice is seeded. */
dataset sample_of_lists(const dataset *data, size_t count);

/* For hashes: a dataset of their top 64 bits. */
dataset heads_of(const dataset *hashes);

#endif
