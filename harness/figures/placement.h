/* Finds places for labels: near their marks, and on top of nothing. All is in the page's pixels. */
#ifndef BITFLOOR_PLACEMENT_H
#define BITFLOOR_PLACEMENT_H

#include "harness/figures/figure.h"

typedef struct {
    spot from, to;
} segment;

typedef struct {
    spot mark;
    double whisker; /* how far it reaches to each side of the mark */
    double width;
    spot place; /* the middle of its left edge: the result */
} label;

typedef struct {
    segment room; /* two corners: top left, bottom right */
    label *labels;
    size_t label_count;
    const segment *lines; /* better not covered */
    size_t line_count;
} layout;

/* False if it found no way without an overlap: give it more room. The same layout gives the same places. */
bool place_labels(const layout *it);

/* From the mark to the label, or false if they are too near to need a line. */
bool leader_of(const label *one, segment *leader);

#endif
