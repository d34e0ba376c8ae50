/* The figures there are. A block is one dataset's cells, ranked by size. */
#ifndef BITFLOOR_FIGURES_H
#define BITFLOOR_FIGURES_H

#include "harness/figures/figure.h"

/* A figure's subject is a dataset's name or one of these, which no name can be. */
#define SUBJECT_OVERVIEW "\toverview"
#define SUBJECT_SWEEPS "\tsweeps"

/* All that the results allow. */
bool draw_figures(gallery *drawn, cells all);

bool draw_bars(gallery *drawn, cells block);
bool draw_frontier(gallery *drawn, cells block, direction way);
bool draw_trade_off(gallery *drawn, cells block);
bool draw_heat_map(gallery *drawn, blocks datasets, bool show_ratio);
bool draw_density_sweep(gallery *drawn, blocks datasets);
bool draw_length_sweep(gallery *drawn, blocks datasets);

typedef struct {
    phrase label;
    cells sizes;
} version;

/* Oldest first. */
typedef struct {
    version *items;
    size_t count;
} versions;

bool draw_history(gallery *drawn, versions past);

/* The leading cells of a block that are ok. */
cells ok_cells(cells block);

/* The bits a value past which a codec is an outlier, and would flatten the rest. */
double outlier_limit(cells ok);

/* Finishes a figure of one dataset, whose name and size open the caption. */
bool finish_dataset_figure(figure *it, cells block, const char *remarks);

#endif
