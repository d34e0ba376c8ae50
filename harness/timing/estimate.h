/* The arithmetic of timing, without any clock: how a pass is cut into slices, whose turn is next, and what
 * speed the samples add up to. docs/method.md gives the reasons.
 *
 * A *pass* encodes or decodes all the timed lists once, or runs all the queries of one operation once. A
 * *slice* is a range of consecutive lists or queries of a pass. A *sample* is one timing of one slice. A
 * *series* is all the samples of one codec at one operation. */
#ifndef BITFLOOR_ESTIMATE_H
#define BITFLOOR_ESTIMATE_H

#include "datasets/dataset.h"
#include "harness/results/results.h"

typedef struct {
    size_t slice;
    double seconds;
} timing_sample;

typedef struct {
    timing_sample *items;
    size_t count;
    size_t slices;        /* the number of slices in a pass; 0 if the operation is not timed */
    double spent, budget; /* the seconds that the series has had, and should get */
} timing_series;

enum { MOST_SLICES = 1024 };

/* Cuts the first `lists` lists, which take `pass_seconds` to code, into slices with about equal numbers of
 * values. A slice is short enough to fit between two disturbances, except that no list is split. Slice i ends
 * before list ends[i]. Returns the number of slices. */
size_t slice_lists(const dataset *data, size_t lists, double pass_seconds, size_t ends[MOST_SLICES]);

/* Like slice_lists, for `count` queries that are assumed to take equally long. */
size_t slice_queries(size_t count, double pass_seconds, size_t ends[MOST_SLICES]);

/* Returns the seconds for timing this many codecs on one dataset, if the user gives no --seconds. */
double default_seconds(size_t codecs);

/* Returns the budget of a series, in seconds. That is `share`, its equal share of the dataset's time, or up
 * to three shares if one would cover too few passes. */
double series_budget(double share, double pass_seconds);

/* Returns a number from 0 to 1, which is 1 once the series has had its budget and two passes. The series with
 * the least progress gets the next turn, so every series has samples from all of the dataset's time. */
double series_progress(const timing_series *series);

/* Returns the speed and the spread of a pass of `weight` values or queries. Every slice must have at least
 * one sample. Sorts the samples. */
speed estimate_speed(timing_series *series, uint64_t weight);

#endif
