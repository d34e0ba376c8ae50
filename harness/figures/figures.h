/* Draws all the figures that some results allow. */
#ifndef BITFLOOR_FIGURES_H
#define BITFLOOR_FIGURES_H

#include "harness/figures/figure.h"

bool draw_figures(gallery *drawn, ranking_list shown);

#endif
