/* Selects what the figures show: which results of a crowded dataset, which of them form a curve, and on what
 * scale. */
#ifndef BITFLOOR_SELECTION_H
#define BITFLOOR_SELECTION_H

#include "harness/figures/figure.h"

/* ---- Sweeps of a parameter ---- */

typedef struct {
    const result *row;
    uint64_t value; /* of the parameter */
} sweep_point;

/* Two or more results on one dataset whose specs differ only in the value of one parameter. */
typedef struct {
    const char *name, *key; /* "vtenc" and "leaf" */
    const char *fixed;      /* the other settings, such as "root=0,skip=1"; may be empty */
    sweep_point *items;     /* by ascending value */
    size_t count;
} parameter_sweep;

typedef struct {
    parameter_sweep *items; /* from the longest */
    size_t count;
} sweep_list;

/* Finds the sweeps among the results that are ok. The points refer to the ranking's items. A spec that leaves
 * the parameter at its default is on no sweep, because result files do not record the default's value. */
sweep_list find_sweeps(ranking ranked);

void free_sweeps(sweep_list *sweeps);

/* Returns the spec of a sweep without the swept parameter: "vtenc:root=0,skip=1". */
const char *sweep_spec(const parameter_sweep *sweep);

/* Returns what a figure calls one of the sweeps: the codec's display name, followed by the fixed settings
 * if another sweep of that codec has different ones. */
const char *sweep_name(const figure_gallery *gallery, sweep_list sweeps, const parameter_sweep *sweep);

/* ---- Crowded figures ---- */

/* Returns a copy of the ranking with the results that a figure has room for. Unless the gallery shows all
 * codecs, a crowded ranking is thinned (ranking.h); highlighted codecs and sweeps count as the user's own. At
 * most MOST_CODECS_IN_A_FIGURE results that are ok remain. The caller frees `items`. */
ranking select_results(const figure_gallery *gallery, ranking ranked);

/* A figure of more codecs than this would be unreadable, and placing its labels takes quadratic time. */
enum { MOST_CODECS_IN_A_FIGURE = 100 };

/* Returns a copy of the rankings, for a figure of several datasets. A codec stays on all datasets if thinning
 * leaves it on any. Stores the number of the other codecs. The caller calls free_rankings. */
ranking_list select_across_datasets(const figure_gallery *gallery, ranking_list datasets, size_t *left_out);

/* Returns a caption's sentence, with a space after it, for a figure that shows only some of its codecs.
 * Returns "" if none is left out. */
const char *left_out_text(size_t shown, size_t left_out);

/* ---- The size axis ---- */

/* Returns the scale that --axis chose. Without that option, returns SCALE_LOG if most of the results are over
 * 100 times as large as the smallest, and otherwise `usual`. */
size_scale select_scale(const figure_gallery *gallery, ranking ranked, size_scale usual);

#endif
