/* The entropy floor: log2 of the number of lists of a shape, to a relative error under 1e-9. */
#ifndef BITFLOOR_ENTROPY_H
#define BITFLOOR_ENTROPY_H

#include "datasets/dataset.h"

/* For `count` values from 0 to `largest`. A strict list must fit that range. */
double floor_bits(long double largest, uint64_t count, bool strict);

/* 2^width - 1, for a width of up to 256. */
long double largest_of_width(unsigned width);

/* Each summed over the lists. */
typedef struct {
    double bits;       /* of values under 2^W */
    double range_bits; /* of values in each list's own range: see list_range_bits */
} floors;

floors dataset_floors(const dataset *data);

/* Returns the floor of a list of `count` values under 2^W, with the width and strictness of `like`. */
double list_width_bits(const dataset *like, size_t count);

/* Returns the floor of a list that is not empty, within its own range. The range ends at the list's last
 * item. It starts at 0, or at the first item if that is negative. The items are as a dataset holds them, and
 * `first` is read only if the dataset is signed. */
double list_range_bits(const dataset *like, size_t count, const void *first, const void *last);

#endif
