/* What the order of a dataset's values costs, and what must be saved before sorting destroys that order. */
#ifndef BITFLOOR_ANALYSIS_ORDER_H
#define BITFLOOR_ANALYSIS_ORDER_H

#include "datasets/dataset.h"

/* Returns log2 of the number of distinct orderings of each list, summed over the lists and divided by the
 * number of values. The list 5, 5, 7 has 3 orderings, so its order costs log2(3) / 3 bits per value. */
double order_bits_per_value(const dataset *data);

/* What is known about an order that sorting has discarded. It is {0} if no list was out of order. */
typedef struct {
    size_t unsorted_lists;
    double bits_per_value; /* from order_bits_per_value */
    dataset sample;        /* columns with the values in their original order: all values, or a few million */
} lost_order;

/* Turns columns into sorted lists. The sample is cut into blocks of `block` values, unless `block` is 0. The
 * caller frees the sample. */
lost_order sort_columns(dataset *data, size_t block);

#endif
