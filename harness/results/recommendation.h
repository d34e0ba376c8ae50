/* The advice in words: as it ends a run on a user's file, and in the parts that the report shares. */
#ifndef BITFLOOR_RECOMMENDATION_H
#define BITFLOOR_RECOMMENDATION_H

#include "common/message.h"
#include "harness/results/advice.h"

/* For one dataset's cells, ranked by size. It prints nothing unless one of them is ok. */
void print_recommendation(FILE *out, ranking ranked, double bandwidth);

/* Why there is no pick. */
const char *no_pick_text(const advice *given);

/* "up to 1.2 MB/s", "1.2 MB/s to 3.4 GB/s". */
const char *step_range_text(step one);

/* "a, b": the codecs that tie with the pick. */
const char *ties_text(const advice *given);

/* "7.6 bits per value, 25 ns per seek, 0.4 ns per value to intersect" */
const char *search_text(const result *one);

/* Calls `visit` with each sentence of a cell's assumptions or findings. */
void each_sentence(const char *text, void (*visit)(void *context, const char *sentence), void *context);

#endif
