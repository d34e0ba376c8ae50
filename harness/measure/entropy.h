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
    double range_bits; /* of values up to each list's own maximum */
} floors;

floors dataset_floors(const dataset *data);

/* Of one list that is not empty, and ends with that item. */
floors list_floors(const dataset *like, size_t count, const void *last);

#endif
