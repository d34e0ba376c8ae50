/* Exactly uniform draws, with integer arithmetic alone. A spec gives the same lists for ever, so neither the
 * results nor the number of words that a draw uses may change. */
#ifndef BITFLOOR_DRAW_H
#define BITFLOOR_DRAW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WORDS_AT_ONCE = 1024 };

/* Starts as {.seed = seed}. */
typedef struct {
    uint64_t seed, drawn;
    uint64_t words[WORDS_AT_ONCE];
} random_source;

/* What a generator fills with its draws. */
typedef struct {
    void *values;
    size_t count;
    bool wide;
    uint64_t top;        /* no value may pass it */
    const uint64_t *own; /* the parameters that follow n, width, lists and seed */
} blank_list;

/* From 0 to `most`, both included. */
uint64_t draw_upto(random_source *random, uint64_t most);

/* `count` distinct values from `least` to `most`, ascending, each such set as likely as any other. */
void draw_subset(random_source *random, size_t count, uint64_t least, uint64_t most, void *values, bool wide);

/* Melissa O'Neill's pcg64, from her C++ library. */

#ifdef __cplusplus
extern "C" {
#endif

/* Fills `out` with the words of this seed and stream, from word number `first` on. */
void pcg_fill(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count);

/* The same words. pcg_fill calls it where the library is missing. */
void pcg_fill_by_hand(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count);

#ifdef __cplusplus
}
#endif

#endif
