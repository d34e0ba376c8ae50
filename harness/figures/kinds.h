/* The kinds of figure, each in a file of its own. A block is one dataset's cells, ranked by size. */
#ifndef BITFLOOR_KINDS_H
#define BITFLOOR_KINDS_H

#include "harness/figures/figure.h"

bool draw_bars(gallery *drawn, ranking ranked);
bool draw_frontier(gallery *drawn, ranking ranked, operation_id id);
bool draw_trade_off(gallery *drawn, ranking ranked);
bool draw_heat_map(gallery *drawn, ranking_list datasets, bool show_ratio);
bool draw_density_sweep(gallery *drawn, ranking_list datasets);
bool draw_length_sweep(gallery *drawn, ranking_list datasets);

typedef struct {
    const char *label;
    result_set sizes;
} version;

/* Oldest first. */
typedef struct {
    version *items;
    size_t count;
} versions;

bool draw_history(gallery *drawn, versions past);

#endif
