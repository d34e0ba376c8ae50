/* Exactly uniform draws, with integer arithmetic alone. A spec gives the same lists for ever, so neither the
 * results nor the number of words that a draw uses may change. */
#ifndef BITFLOOR_DRAW_H
#define BITFLOOR_DRAW_H

#include "common/integers.h"

enum { WORDS_AT_ONCE = 1024 };

/* Starts as {.seed = seed}. */
typedef struct {
    uint64_t seed, drawn;
    uint64_t words[WORDS_AT_ONCE];
} dice;

/* What a generator fills with its draws. */
typedef struct {
    void *values;
    size_t count;
    bool wide;
    uint64_t top;        /* no value may pass it */
    const uint64_t *own; /* the parameters that follow n, width, lists and seed */
} blank_list;

/* From 0 to `most`, both included. */
uint64_t draw_upto(dice *random, uint64_t most);

/* `count` distinct values from `least` to `most`, ascending, each such set as likely as any other. */
void draw_subset(dice *random, size_t count, uint64_t least, uint64_t most, void *values, bool wide);

#endif
