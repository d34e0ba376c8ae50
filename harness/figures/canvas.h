/* A figure while it is laid out, and the gallery of those that are finished. */
#ifndef BITFLOOR_CANVAS_H
#define BITFLOOR_CANVAS_H

#include "common/integers.h"
#include "common/words.h"
#include "harness/figures/axis.h"
#include "harness/figures/theme.h"
#include "harness/system/output.h"

enum { FIGURE_WIDTH = 700, MARGIN = 16, PAGE = 0 };

/* A figure's subject is a dataset's name or one of these, which no name can be. */
#define SUBJECT_OVERVIEW "\toverview"
#define SUBJECT_SWEEPS "\tsweeps"

typedef struct {
    char *name, *title, *subject;
    char *svg; /* NULL without gnuplot */
} drawn_figure;

typedef struct {
    drawn_figure *items;
    size_t count;
    char *folder;
    const theme *colours;
    words names, titles;      /* the writer's, as KEY=TEXT */
    key_index file_names;     /* of the figures so far */
    key_index stems;          /* those names before a number was added to make them unique */
    size_t *stem_uses;        /* for each of `stems` */
    key_index subjects;       /* the figures of one subject are drawn one after another */
    size_t *first_of_subject; /* for each of `subjects`, the index of its first figure */
    bool lacks_gnuplot;
} gallery;

typedef struct {
    double x, y;
} spot;

typedef struct {
    gallery *home;
    const theme *colours;
    drawn_figure about;
    draft data;
    words named_specs; /* for the caption: "“title” is spec" for each spec that is shown by a title */
    double cursor;     /* how far down the page is filled */
    axis x, y;         /* shared by the panels; y's pixels are the last panel's */
    size_t panels;
    double tops[STYLE_COUNT], bottoms[STYLE_COUNT];
} figure;

#endif
