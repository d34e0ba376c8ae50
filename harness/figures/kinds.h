/* The kinds of figure, each in a file of its own. A block is one dataset's cells, ranked by size. */
#ifndef BITFLOOR_KINDS_H
#define BITFLOOR_KINDS_H

#include "harness/figures/figure.h"

bool draw_bars(gallery *drawn, cells block);
bool draw_frontier(gallery *drawn, cells block, activity way);
bool draw_trade_off(gallery *drawn, cells block);
bool draw_heat_map(gallery *drawn, blocks datasets, bool show_ratio);
bool draw_density_sweep(gallery *drawn, blocks datasets);
bool draw_length_sweep(gallery *drawn, blocks datasets);

typedef struct {
    const char *label;
    cells sizes;
} version;

/* Oldest first. */
typedef struct {
    version *items;
    size_t count;
} versions;

bool draw_history(gallery *drawn, versions past);

#endif
