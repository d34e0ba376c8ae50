#include "harness/timing/estimate.h"

#include <stdlib.h>

#include "common/memory.h"

#define SLICE_SECONDS 0.0005

/* The part of the spread for what changes between runs but never within one, such as the clock rate. */
#define LEAST_SPREAD 0.02

/* The part that is divided by the number of passes. A few samples may agree and yet all be disturbed. */
#define ONE_PASS_SPREAD 0.4

enum { LEAST_PASSES = 2, WANTED_PASSES = 12, MOST_SHARES = 3 };

/* Ranks among a slice's samples, from the fastest: the 2nd percentile, and about the 8th. */
enum { TYPICAL_ONE_IN = 50, CONFIRMING_ONE_IN = 12 };

static size_t slices_wanted(double pass_seconds) {
    return (size_t)MIN(pass_seconds / SLICE_SECONDS + 1, MOST_SLICES);
}

size_t slice_queries(size_t count, double pass_seconds, size_t ends[MOST_SLICES]) {
    size_t slices = MIN(slices_wanted(pass_seconds), count);
    for (size_t i = 0; i < slices; i++) ends[i] = count * (i + 1) / slices;
    return slices;
}

/* A slice ends once it has at least 1/wanted of the values, unless no value would be left for the last slice.
 * So there are at most `wanted` slices. */
size_t slice_lists(const dataset *data, size_t lists, double pass_seconds, size_t ends[MOST_SLICES]) {
    size_t wanted = slices_wanted(pass_seconds), slices = 0, values = list_start(data, lists), start = 0;
    for (size_t list = 0; list < lists && data->ends[list] < values; list++) {
        if ((data->ends[list] - start) * wanted < values) continue;
        ends[slices++] = list + 1;
        start = data->ends[list];
    }
    assert(slices < wanted);
    ends[slices] = lists;
    return slices + 1;
}

double default_seconds(size_t codecs) {
    return MIN(MAX(0.4 * (double)codecs, 3), 7);
}

double series_budget(double share, double pass_seconds) {
    double wanted = MIN(WANTED_PASSES * pass_seconds, MOST_SHARES * share);
    return MAX(share, wanted);
}

double series_progress(const timing_series *series) {
    assert(series->slices > 0);
    double by_samples = (double)series->count / (double)(LEAST_PASSES * series->slices);
    return fmin(fmin(series->spent / series->budget, by_samples), 1);
}

static int by_slice_and_time(const void *left, const void *right) {
    const timing_sample *a = left, *b = right;
    return a->slice != b->slice ? (a->slice > b->slice) - (a->slice < b->slice)
                                : (a->seconds > b->seconds) - (a->seconds < b->seconds);
}

/* A disturbance only ever adds time, so a slice's true time is among its fastest samples, but the very
 * fastest of many is luck. The time of a slice is therefore the 2nd percentile of its samples, and the time
 * of a pass is the sum over the slices.
 *
 * If a slightly slower sample confirms that time, another run will probably find the same time. So the spread
 * grows with the distance between the two. For example, with 100 passes the 3rd fastest sample is the slice's
 * time, and the 10th fastest confirms it. If those take 1.00 and 1.01 ms, the spread is 2% + 0.4% + 1%. */
speed estimate_speed(timing_series *series, uint64_t weight) {
    assert(series->slices > 0 && series->count >= series->slices);
    sort_items(series->items, series->count, sizeof(timing_sample), by_slice_and_time);
    double typical = 0, confirming = 0;
    for (size_t start = 0, count; start < series->count; start += count) {
        const timing_sample *samples = series->items + start;
        for (count = 1; start + count < series->count && samples[count].slice == samples[0].slice;) count++;
        typical += samples[count / TYPICAL_ONE_IN].seconds;
        confirming += samples[MIN(count / CONFIRMING_ONE_IN + 1, count - 1)].seconds;
    }
    double passes = (double)series->count / (double)series->slices;
    return (speed){(double)weight / typical / 1e6,
                   LEAST_SPREAD + ONE_PASS_SPREAD / passes + confirming / typical - 1};
}
