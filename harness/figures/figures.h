/* The kinds of figure. Each function adds figures to a gallery, and fails only if their files cannot be
 * written. A function draws nothing if the results lack what its figure shows. */
#ifndef BITFLOOR_FIGURES_H
#define BITFLOOR_FIGURES_H

#include "harness/figures/selection.h"

/* Draws every figure of a report: the heat maps, each dataset's figures, and a figure for each sweep. The
 * gallery must be empty. Each figure is also drawn on a narrow page. */
bool draw_figures(figure_gallery *gallery, ranking_list shown);

/* ---- bars.c ---- */

/* Draws the size of each codec on one dataset. */
bool draw_bars(figure_gallery *gallery, ranking ranked);

/* ---- scatter.c ---- */

/* Draws size against the speed of one operation on one dataset, with the Pareto frontier and a curve for
 * each sweep of a parameter. */
bool draw_frontier(figure_gallery *gallery, ranking ranked, operation_id id);

/* ---- parameters.c ---- */

/* Draws a figure for each parameter that is swept on one dataset: the size and the speeds at each value. */
bool draw_parameter_sweeps(figure_gallery *gallery, ranking ranked);

/* ---- heat_map.c ---- */

/* The number that each cell of a heat map shows. The colour always shows the distance from the floor. */
typedef enum { SHOW_DISTANCE, SHOW_RATIO } heat_map_content;

/* Draws a grid of codecs by datasets. */
bool draw_heat_map(figure_gallery *gallery, ranking_list datasets, heat_map_content content);

/* ---- curves.c ---- */

/* Draws each codec's distance from the floor across the datasets of one sweep, of which there must be at
 * least one. The x axis is the list length if the datasets differ in it, and otherwise the density. */
bool draw_dataset_sweep(figure_gallery *gallery, ranking_list datasets);

/* A baseline file as it was at one commit. */
typedef struct {
    const char *label; /* the commit's short hash, or "now" */
    result_set sizes;
} baseline_version;

/* From the oldest version to the newest. */
typedef struct {
    baseline_version *items;
    size_t count;
} baseline_history;

/* Draws each codec's compression ratio by commit. The history must not be empty. Unlike the other functions,
 * this one also fails if there is nothing to draw. */
bool draw_history(figure_gallery *gallery, baseline_history history);

#endif
