/* What the figures of one dataset share. A block is that dataset's cells, ranked by size. */
#ifndef BITFLOOR_DATASET_FIGURE_H
#define BITFLOOR_DATASET_FIGURE_H

#include "harness/figures/figure.h"

/* The bits per value past which a codec is an outlier, and would flatten the rest. */
double outlier_limit(ranking ok);

/* Finishes the figure, with the dataset's name and size in its caption. */
bool finish_dataset_figure(figure *it, ranking ranked, const char *remarks);

#endif
