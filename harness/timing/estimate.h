/* The arithmetic of timing, apart from any clock: how a pass is cut into pieces, whose turn is next, and what
 * speed the laps add up to. docs/method.md gives the reasons.
 *
 * A pass codes all the timed lists once. A piece is some consecutive lists of it, and a lap is one timing of
 * one piece. A lane is one codec in one direction, or at one kind of query. */
#ifndef BITFLOOR_ESTIMATE_H
#define BITFLOOR_ESTIMATE_H

#include "datasets/dataset.h"
#include "harness/results/results.h"

typedef struct {
    size_t piece;
    double seconds;
} lap;

typedef struct {
    lap *items;
    size_t count;
    size_t pieces;
    double spent, budget; /* seconds */
} lane;

enum { MOST_PIECES = 1024 };

/* Cuts the first `lists` lists, which take this long to code, into pieces that are short enough to fit a
 * quiet moment. No list is cut. Piece i ends before list ends[i]. Returns how many there are. */
size_t cut_into_pieces(const dataset *data, size_t lists, double pass_seconds, size_t ends[MOST_PIECES]);

/* The same for items that take about equally long. */
size_t cut_evenly(size_t items, double pass_seconds, size_t ends[MOST_PIECES]);

/* The time that a dataset gets where the user names none. */
double default_seconds(size_t codecs);

/* A lane's time: its equal share of the dataset's, and more where that would cover too few passes. */
double budget_for(double share, double pass_seconds);

/* From 0 to 1, where the lane is done. The lane that is furthest behind goes next, so that every lane's laps
 * are spread over the dataset's whole time. */
double progress_of(const lane *timed);

/* The speed of a pass of this many values. Every piece must have a lap. It sorts the laps. */
speed estimate_speed(lane *timed, uint64_t values);

#endif
