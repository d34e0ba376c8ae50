/* Intersection and union of any two views, whatever their formats, by decoding one batch at a time. */
#ifndef BITFLOOR_COMBINE_H
#define BITFLOOR_COMBINE_H

#include "codecs/search/view.h"

/* Writes the values that are in both lists. See view_combiner for the arguments and the status. */
view_combiner bf_intersect_batches;

/* Writes the values that are in either list. See view_combiner for the arguments and the status. */
view_combiner bf_unite_batches;

/* Returns an index at which a batch may start, and before which all values are below `least`. It calls the
 * view's skip, or its seek if it has no skip. */
size_t bf_skip_to(const search_view *list, uint64_t least);

/* Decodes the batch that starts at `index` into `values`, which has room for list->batch_capacity values, and
 * sets *count. It calls the view's read, or its get for each value if it has no read, and returns their
 * status. */
bf_status bf_read_batch(const search_view *list, size_t index, void *values, size_t *count);

/* Returns whether every value of an array is below 2^width. It reads nothing if the width fills the type. */
bool bf_values_fit(const bf_kernels *kernels, const void *values, size_t count, unsigned width);

#endif
