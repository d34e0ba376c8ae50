/* A figure is laid out here, as rows for plots/figure.gp to draw. It grows down the page: title, legend,
 * panels, caption. */
#ifndef BITFLOOR_FIGURE_H
#define BITFLOOR_FIGURE_H

#include "harness/arguments/arguments.h"
#include "harness/figures/canvas.h"
#include "harness/figures/lettering.h"
#include "harness/figures/names.h"
#include "harness/results/ranking.h"

/* In the folder figures/ of --out, with the colours of --theme. */
bool open_gallery(const arguments *given, gallery *drawn);
void free_gallery(gallery *drawn);

/* The file's name is made from `kind` and `of`. `subject` places it in the report. The title is freed,
 * and gives way to the writer's. */
void start_figure(figure *it, gallery *home, const char *kind, const char *of, const char *subject,
                  char *title);

/* In words, to fit a label. The caption will say which spec that is. */
const char *codec_label(figure *it, const result *row);
const char *dataset_label(figure *it, const dataset_record *data);

/* Lines of text across the page. */
void add_lines(figure *it, lettering kind, uint32_t colour, const char *text);

/* The families of these cells, as points or as squares. */
void add_legend(figure *it, ranking shown, bool as_points);

/* Returns its number. `y_title`, if any, goes above it. The axes must be set. */
size_t add_panel(figure *it, const char *y_title, double height);
void add_x_title(figure *it, const char *text);

/* Text is placed on the page, by the middle of its height. */
void put_text(figure *it, lettering kind, spot at, uint32_t colour, const char *text);

/* These go in a panel, in its axes' units, or on the PAGE. The name only tells the reader of the data
 * file. */
void put_point(figure *it, size_t panel, spot at, uint32_t colour, unsigned shape, const char *name);
void put_small_point(figure *it, size_t panel, spot at, uint32_t colour, unsigned shape, const char *name);
void put_box(figure *it, size_t panel, spot from, spot to, uint32_t colour, const char *name);

typedef enum { LINE, DASHED, DOTTED, LEADER } stroke;
void put_line(figure *it, size_t panel, stroke kind, spot from, spot to, uint32_t colour);

/* From the last panel's units to the page's. */
static inline spot on_page(const figure *it, spot at) {
    return (spot){pixel_of(it->x, at.x), pixel_of(it->y, at.y)};
}

/* Adds the caption, with the results' origin; saves data and script; and runs gnuplot. */
bool finish_figure(figure *it, const char *caption, ranking_list origin);

#endif
