/* From a figure's rows to its files. */
#ifndef BITFLOOR_GNUPLOT_H
#define BITFLOOR_GNUPLOT_H

#include "harness/figures/canvas.h"

/* A field of a data file that gnuplot will show as it is. */
void write_gnuplot_text(FILE *out, const char *text);

/* Saves data and script, then the SVG and PNG. Without gnuplot it says so once, and that is no failure. */
bool render_figure(figure *it);

#endif
