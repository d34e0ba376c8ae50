/* Intersection and union of any two views, a chunk at a time. */
#ifndef BITFLOOR_COMBINE_H
#define BITFLOOR_COMBINE_H

#include "codecs/search/view.h"

view_combiner bf_intersect_batches, bf_unite_batches;

/* A view's skip and read, or what stands in for those that it lacks. */
size_t bf_skip_to(const search_view *list, uint64_t least);
bf_status bf_read_batch(const search_view *list, size_t index, void *values, size_t *count);

/* Returns whether every value of an array is under 2^width. It reads nothing if the width fills the type. */
bool bf_values_fit(const bf_kernels *kernels, const void *values, size_t count, unsigned width);

#endif
