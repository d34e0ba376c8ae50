/* Uniform draws of values and of sets, and the random words that they are made from. */
#include "datasets/draw.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "datasets/sort.h"

enum { PCG_STREAM = 54 };

static uint64_t draw_word(random_source *random) {
    size_t at = random->drawn % BUFFERED_RANDOM_WORDS;
    if (at == 0) pcg_fill(random->seed, PCG_STREAM, random->drawn, random->words, BUFFERED_RANDOM_WORDS);
    random->drawn++;
    return random->words[at];
}

/* Rejection sampling: a masked word is in range more than half of the time. */
uint64_t draw_upto(random_source *random, uint64_t most) {
    uint64_t mask = top_of(width_of(most)), value;
    do value = draw_word(random) & mask;
    while (value > most);
    return value;
}

/* Draws a subset of least..least + span with Floyd's algorithm, which takes one draw per value however full
 * the range is. A bitmap records the values taken so far, and yields them in order. */
static void draw_dense(random_source *random, size_t count, uint64_t least, uint64_t span, void *values,
                       bool wide) {
    uint64_t *taken = allocate(span / 64 + 1, sizeof *taken);
    for (uint64_t newest = span + 1 - count; newest <= span; newest++) {
        uint64_t pick = draw_upto(random, newest);
        if (taken[pick / 64] >> pick % 64 & 1) pick = newest;
        taken[pick / 64] |= UINT64_C(1) << pick % 64;
    }
    for (size_t word = 0, done = 0; done < count; word++)
        for (uint64_t bits = taken[word]; bits; bits &= bits - 1)
            set_value(values, done++, least + 64 * word + (unsigned)__builtin_ctzll(bits), wide);
    free(taken);
}

/* Merges values[sorted..count) with the values before them. Both parts must be in ascending order. */
static void merge_tail(void *values, size_t sorted, size_t count, bool wide) {
    size_t left = count - sorted;
    void *tail = allocate(left, value_size(wide));
    memcpy(tail, (uint8_t *)values + sorted * value_size(wide), left * value_size(wide));
    while (left > 0) {
        bool takes_from_head =
            sorted > 0 && value_at(values, sorted - 1, wide) > value_at(tail, left - 1, wide);
        set_value(values, --count,
                  takes_from_head ? value_at(values, --sorted, wide) : value_at(tail, --left, wide), wide);
    }
    free(tail);
}

/* Draws a subset of least..least + span by drawing independent values, and drawing again for each repeat. The
 * process treats all values alike, so the set is uniform. At most one draw in 64 is a repeat, so few rounds
 * are needed. */
static void draw_sparse(random_source *random, size_t count, uint64_t least, uint64_t span, void *values,
                        bool wide) {
    for (size_t distinct = 0; distinct < count; distinct = drop_repeats(values, count, wide)) {
        for (size_t i = distinct; i < count; i++) set_value(values, i, least + draw_upto(random, span), wide);
        sort_values((uint8_t *)values + distinct * value_size(wide), count - distinct, wide);
        if (distinct > 0) merge_tail(values, distinct, count, wide);
    }
}

void draw_subset(random_source *random, size_t count, uint64_t least, uint64_t most, void *values,
                 bool wide) {
    if ((most - least) / 64 < count)
        draw_dense(random, count, least, most - least, values, wide);
    else
        draw_sparse(random, count, least, most - least, values, wide);
}

/* ---- PCG64 without its library ----
 *
 * Some systems, such as Homebrew, do not package the library. PCG64 is a 128-bit linear congruential
 * generator with the output function XSL RR (O'Neill, "PCG: A Family of Simple Fast Space-Efficient
 * Statistically Good Algorithms for Random Number Generation", 2014). */

#define PCG_MULTIPLIER ((uint128)UINT64_C(2549297995355413924) << 64 | UINT64_C(4865540595714422341))

void pcg_fill_fallback(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count) {
    uint128 increment = (uint128)stream << 1 | 1, state = (seed + increment) * PCG_MULTIPLIER + increment;
    /* Jump ahead by repeated squaring: two steps of x -> m x + a are one step of x -> m^2 x + (m + 1) a. */
    for (uint128 multiplier = PCG_MULTIPLIER, addend = increment; first > 0;
         first /= 2, addend *= multiplier + 1, multiplier *= multiplier)
        if (first % 2) state = state * multiplier + addend;
    for (size_t i = 0; i < count; i++) {
        state = state * PCG_MULTIPLIER + increment;
        uint64_t folded = (uint64_t)(state >> 64) ^ (uint64_t)state;
        unsigned rotation = (unsigned)(state >> 122);
        out[i] = folded >> rotation | folded << (-rotation & 63);
    }
}
