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

/* From 0 to `most`, both included. */
uint64_t draw_upto(dice *random, uint64_t most);

/* `count` distinct values from `least` to `most`, ascending, each such set as likely as any other. */
void draw_subset(dice *random, size_t count, uint64_t least, uint64_t most, void *values, bool wide);

#endif
