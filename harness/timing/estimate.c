#include "harness/timing/estimate.h"

#include <stdlib.h>

#include "common/memory.h"

#define PIECE_SECONDS 0.0005
#define LEAST_SPREAD 0.02   /* what shifts between runs and never within one, such as the clock rate */
#define ONE_PASS_SPREAD 0.4 /* a few laps may agree and yet all have been disturbed */

enum { LEAST_PASSES = 2, WANTED_PASSES = 12, MOST_SHARES = 3 };
enum { TYPICAL_ONE_IN = 50, CONFIRMING_ONE_IN = 12 }; /* ranks among a piece's laps, from the fastest */

static size_t pieces_wanted(double pass_seconds) {
    return (size_t)MIN(pass_seconds / PIECE_SECONDS + 1, MOST_PIECES);
}

size_t cut_evenly(size_t items, double pass_seconds, size_t ends[MOST_PIECES]) {
    size_t pieces = MIN(pieces_wanted(pass_seconds), items);
    for (size_t i = 0; i < pieces; i++) ends[i] = items * (i + 1) / pieces;
    return pieces;
}

size_t cut_into_pieces(const dataset *data, size_t lists, double pass_seconds, size_t ends[MOST_PIECES]) {
    size_t wanted = pieces_wanted(pass_seconds), pieces = 0, values = list_start(data, lists), start = 0;
    for (size_t list = 0; list < lists && data->ends[list] < values; list++) {
        if ((data->ends[list] - start) * wanted < values) continue;
        ends[pieces++] = list + 1;
        start = data->ends[list];
    }
    ends[pieces] = lists;
    return pieces + 1;
}

double default_seconds(size_t codecs) {
    return MIN(MAX(0.4 * (double)codecs, 3), 7);
}

double budget_for(double share, double pass_seconds) {
    double wanted = MIN(WANTED_PASSES * pass_seconds, MOST_SHARES * share);
    return MAX(share, wanted);
}

double progress_of(const lane *timed) {
    double by_laps = (double)timed->count / (double)(LEAST_PASSES * timed->pieces);
    return fmin(fmin(timed->spent / timed->budget, by_laps), 1);
}

static int by_piece_and_time(const void *left, const void *right) {
    const lap *a = left, *b = right;
    return a->piece != b->piece ? (a->piece > b->piece) - (a->piece < b->piece)
                                : (a->seconds > b->seconds) - (a->seconds < b->seconds);
}

/* A disturbance only ever adds time, so a piece's true time is among its fastest laps; but the very fastest
 * of many is luck. Where those laps lie close together, another run will find them too, and where they do
 * not, it may not. */
speed estimate_speed(lane *timed, uint64_t values) {
    sort_items(timed->items, timed->count, sizeof(lap), by_piece_and_time);
    double typical = 0, confirmed = 0;
    for (size_t start = 0, count; start < timed->count; start += count) {
        const lap *laps = timed->items + start;
        for (count = 1; start + count < timed->count && laps[count].piece == laps[0].piece;) count++;
        typical += laps[count / TYPICAL_ONE_IN].seconds;
        confirmed += laps[MIN(count / CONFIRMING_ONE_IN + 1, count - 1)].seconds;
    }
    double passes = (double)timed->count / (double)timed->pieces;
    return (speed){(double)values / typical / 1e6,
                   LEAST_SPREAD + ONE_PASS_SPREAD / passes + confirmed / typical - 1};
}
