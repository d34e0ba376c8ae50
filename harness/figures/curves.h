/* One curve for each codec, named at the right. Many codecs get a panel for each family. */
#ifndef BITFLOOR_CURVES_H
#define BITFLOOR_CURVES_H

#include "harness/figures/figure.h"

typedef struct {
    const result *first; /* any result of the curve's codec */
    family_style family;
    spot *items; /* from left to right */
    size_t count;
} curve;

typedef struct {
    curve *items;
    size_t count;
} curves;

/* Adds a point to the curve of this cell's codec. */
void extend_curve(curves *all, const result *one, spot at);

/* The figure's axes must have their ranges. Frees the curves. */
void add_curves(figure *it, curves *all, const char *y_title, const char *x_title);

#endif
