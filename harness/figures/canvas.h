/* A figure while it is laid out, and the gallery of those that are finished. */
#ifndef BITFLOOR_CANVAS_H
#define BITFLOOR_CANVAS_H

#include "common/words.h"
#include "harness/figures/axis.h"
#include "harness/figures/theme.h"
#include "harness/system/files.h"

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
    words names, titles; /* the writer's, as KEY=TEXT */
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
    words codecs, datasets; /* the specs that were put into words, for the caption */
    double cursor;          /* how far down the page is filled */
    axis x, y;              /* shared by the panels; y's pixels are the last panel's */
    size_t panels;
    double tops[FAMILY_COUNT], bottoms[FAMILY_COUNT];
} figure;

#endif
