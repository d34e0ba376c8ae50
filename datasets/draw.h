/* Exactly uniform random draws from Melissa O'Neill's PCG64, with integer arithmetic alone. A generator's
 * spec must give the same lists in every release, so neither the result of a draw nor the number of random
 * words that it uses may ever change. */
#ifndef BITFLOOR_DRAW_H
#define BITFLOOR_DRAW_H

/* pcg.cc includes this header, so it must also be valid C++. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { BUFFERED_RANDOM_WORDS = 1024 };

/* A stream of random words. Initialise it as {.seed = seed}. */
typedef struct {
    uint64_t seed;
    uint64_t drawn; /* the number of words used so far */
    uint64_t words[BUFFERED_RANDOM_WORDS];
} random_source;

/* Returns a value from 0 to `most` inclusive. */
uint64_t draw_upto(random_source *random, uint64_t most);

/* Stores `count` distinct values from `least` to `most` inclusive, in ascending order. Every such set is
 * equally likely. The range must contain at least `count` values. */
void draw_subset(random_source *random, size_t count, uint64_t least, uint64_t most, void *values, bool wide);

/* Stores `count` words of PCG64's output for this seed and stream, starting at word number `first`. It uses
 * O'Neill's C++ library where that is installed, and otherwise pcg_fill_fallback. */
void pcg_fill(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count);

/* Stores the same words as pcg_fill, without the library. */
void pcg_fill_fallback(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count);

#ifdef __cplusplus
}
#endif

#endif
