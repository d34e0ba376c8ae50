/* Places the labels of a scatter plot near their marks, so that they cover nothing. All positions are pixels
 * of the page. A label that has to stand away from its mark is joined to it by a *leader* line. */
#ifndef BITFLOOR_PLACEMENT_H
#define BITFLOOR_PLACEMENT_H

#include "harness/figures/figure.h"

/* The two ends of a line, or the top left and bottom right corners of a box. */
typedef struct {
    figure_point from, to;
} point_pair;

typedef struct {
    figure_point mark;
    double error_bar;   /* how far the mark's error bar reaches to each side */
    double width;       /* of the text; 0 for a mark without a label, which the labels only avoid */
    double margin;      /* how much further than usual the mark and the text reach on each side */
    figure_point place; /* the middle of the text's left edge, which place_labels sets */
} mark_label;

typedef struct {
    point_pair bounds; /* the box that all labels must stay in */
    mark_label *labels;
    size_t label_count;
    const point_pair *lines; /* lines of the plot, which labels avoid if they can */
    size_t line_count;
} label_layout;

/* With this many overlapping labels, a plot is too crowded for a longer search to help. */
enum { MANY_OVERLAPS = 20 };

/* Sets the place of every label. Returns the number of labels that still cover a mark or another label, or
 * leave the bounds; a larger plot may have room for them. The same layout always gives the same places. */
size_t place_labels(const label_layout *layout);

/* Computes a placed label's leader line. Returns false if the label is near enough to its mark without
 * one. */
bool leader_of(const mark_label *label, point_pair *leader);

#endif
