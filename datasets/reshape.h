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

/* Makes an unsigned dataset of integers signed. It keeps its width if that has a bit to spare. Otherwise it
 * widens to 32 or 64 bits if `may_widen`, and fails if the largest value still does not fit. */
bool make_signed(dataset *data, bool may_widen);

/* For hashes: a dataset of their top 64 bits. */
dataset heads_of(const dataset *hashes);

#endif
