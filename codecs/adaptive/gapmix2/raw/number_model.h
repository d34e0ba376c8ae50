/* Codes a signed number by a binary search of its range, with each decision predicted by context mixing.
 *
 * A decision says whether the number is at least a *split* of the interval that remains. In the range 0 to 5,
 * for example, 4 is found by "at least 3", "not at least 5" and "at least 4". The search keeps the numbers in
 * order, so three different kinds of knowledge can each give odds for the same decision:
 *
 * - A *context*, such as the previous value, selects a counter of how this decision has gone before.
 * - A *guess* at the whole number votes for its own side, for as long as it is inside the interval.
 * - A *bell curve* around an expected number favours the nearer side. It needs almost no learning. */
#ifndef BITFLOOR_GAPMIX2_NUMBER_MODEL_H
#define BITFLOOR_GAPMIX2_NUMBER_MODEL_H

#include "codecs/adaptive/gapmix2/raw/weighted_mixer.h"

/* ---- The bell curve ---- */

/* The centre and the spread are in units of 2^-BELL_FRACTION_BITS. The centre wraps around for huge numbers,
 * and the spread is at least 1. */
enum { BELL_FRACTION_BITS = 4 };
typedef struct {
    uint64_t centre, spread;
} bell_curve;

/* Returns the absolute value of a number that is taken as signed. */
BF_INLINE uint64_t distance_from_zero(uint64_t number) {
    return number >> 63 ? -number : number;
}

/* Returns the log-odds, in units of 2^-8, that a number is in the upper half of an interval of span + 1
 * numbers. `inverse` is 2^64 / spread.
 *
 * Let the centre be z spreads above the split, and let each half be h spreads wide. Under a logistic
 * distribution, the log-odds are about z for a wide interval and z * h / 2 for a narrow one, and never exceed
 * h. */
BF_INLINE int32_t bell_odds(bell_curve bell, uint64_t inverse, uint64_t span, int64_t split) {
    uint64_t offset = bell.centre + (1 << BELL_FRACTION_BITS) / 2 - ((uint64_t)split << BELL_FRACTION_BITS);
    uint64_t z = (uint64_t)((uint128)MIN(distance_from_zero(offset), 8 * bell.spread) * inverse >> 56),
             h = (uint64_t)((uint128)(MIN(span, bell.spread) + 1) * inverse >> (57 - BELL_FRACTION_BITS));
    int32_t odds = (int32_t)MIN(z * MIN(h, 512) >> 9, h);
    return offset >> 63 ? -odds : odds;
}

/* ---- The range ---- */

/* The numbers that can occur, and how their range is split. */
typedef struct {
    int64_t low, high;
    bool by_magnitude; /* the search finds the sign and the length in bits first, and only then halves */
} number_range;

/* Returns the number's length in bits, with the number's sign. */
BF_INLINE int magnitude_class(int64_t number) {
    return number < 0 ? -(int)bitlen(-(uint64_t)number) : (int)width_of((uint64_t)number);
}

/* Returns the lowest number of a magnitude class from -63 to 63. */
BF_INLINE int64_t class_start(int magnitude) {
    return magnitude > 0 ? INT64_C(1) << (magnitude - 1)
                         : -(int64_t)low_bits(UINT64_MAX, (unsigned)-magnitude);
}

/* ---- The model ---- */

/* The mixer's lanes are the contexts, the guesses and the bell curve. The first two contexts are empty: one
 * has counters that remember for long, and the other counters that forget quickly. */
enum { EMPTY_CONTEXTS = 2, NUMBER_CONTEXTS = 4, NUMBER_GUESSES = 3, GUESS_STATES = 33, GUESS_DEPTHS = 16 };
enum { BUCKET_DECISIONS = 4 };

/* A *bucket* fills one cache line with the counters of four consecutive decisions in one context: a binary
 * tree in places 1 to 15. Place 0 has 15 bits of the context's hash, and below them 16 bits that count the
 * visits. */
typedef struct {
    bit_counter at[1 << BUCKET_DECISIONS];
} counter_bucket;

typedef struct {
    number_range range;
    counter_bucket *buckets; /* a hash table of 2^bucket_bits buckets for each context */
    unsigned bucket_bits;
    bool is_dense; /* every decision is modelled, even in a part of the range that is rarely visited */
    uint64_t numbers, decisions;
    /* By whether the decision is between classes, and whether each of the last two contexts is new. */
    lane_weights weights[8];
    /* Whether a guess is on the right side, by its state and the decisions so far. */
    bit_counter guess_counters[NUMBER_GUESSES][GUESS_STATES][GUESS_DEPTHS];
} number_model;

/* What is known before a number is coded. */
typedef struct {
    uint64_t contexts[NUMBER_CONTEXTS - EMPTY_CONTEXTS];
    int64_t guesses[NUMBER_GUESSES];
    unsigned guess_states[NUMBER_GUESSES]; /* guesses in the same state should be equally reliable */
    bell_curve bell;
} number_clues;

/* Prepares a model that is all zeros, with NUMBER_CONTEXTS << bucket_bits buckets that are all zeros too.
 * Returns the end of those buckets. */
static inline counter_bucket *start_number_model(number_model *model, number_range range, bool is_dense,
                                                 counter_bucket *buckets, unsigned bucket_bits) {
    model->range = range;
    model->is_dense = is_dense;
    model->buckets = buckets;
    model->bucket_bits = bucket_bits;
    start_weights(model->weights, COUNT_OF(model->weights));
    return buckets + ((size_t)NUMBER_CONTEXTS << bucket_bits);
}

/* Hashes a number into a context or another hash. */
BF_INLINE uint64_t hash_into(uint64_t hash, uint64_t number) {
    hash = (hash + number + 1) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

/* Returns the counters of the bucket with this hash in the table of context j, and counts the visit. A bucket
 * that belongs to another hash is emptied. */
BF_INLINE bit_counter *visit_bucket(const number_model *model, size_t j, uint64_t hash) {
    counter_bucket *bucket = &model->buckets[(j << model->bucket_bits) + (hash >> (64 - model->bucket_bits))];
    int32_t check = (int32_t)(hash & 0x7FFF0000);
    if ((bucket->at[0] & 0x7FFF0000) != check) *bucket = (counter_bucket){{check}};
    bucket->at[0] += (bucket->at[0] & 0xFFFF) < 0xFFFF;
    return bucket->at;
}

/* ---- The search ---- */

typedef struct {
    int64_t low, high;
    int low_class, high_class;      /* equal once the search halves the interval */
    unsigned depth;                 /* the decisions so far */
    bool has_guess[NUMBER_GUESSES]; /* whether each guess is inside the interval */
} number_search;

/* Codes one decision with the counters at `node` in the buckets, narrows the search, and returns the bit. */
BF_INLINE bool code_split(range_coder *coder, const stretch_table *table, number_model *model,
                          const number_clues *clues, uint64_t inverse, bit_counter *const *buckets,
                          size_t node, number_search *search, int64_t number, bool decoding) {
    uint64_t span = (uint64_t)search->high - (uint64_t)search->low;
    bool splits_classes = search->low_class < search->high_class, is_above[NUMBER_GUESSES];
    int split_class = (search->low_class + search->high_class + 1) >> 1;
    int64_t split =
        splits_classes ? class_start(split_class) : (int64_t)((uint64_t)search->low + span / 2 + 1);

    bit_counter unused = 0, *votes[NUMBER_GUESSES];
    int32_t sides[NUMBER_GUESSES];
#pragma GCC unroll 4
    for (size_t j = 0; j < NUMBER_GUESSES; j++) {
        votes[j] = &model->guess_counters[j][clues->guess_states[j]][MIN(search->depth, GUESS_DEPTHS - 1)];
        is_above[j] = clues->guesses[j] >= split;
        sides[j] = search->has_guess[j] * (2 * is_above[j] - 1);
    }
    mixer_lanes lanes = {
        .counters = {buckets[0] + node, buckets[1] + node, buckets[2] + node, buckets[3] + node, votes[0],
                     votes[1], votes[2], &unused},
        .signs = {1, 1, 1, 1, sides[0], sides[1], sides[2], 0},
        .fixed_odds = {0, 0, 0, 0, 0, 0, 0, bell_odds(clues->bell, inverse, span, split)},
        .least_rates = {SLOW_RATE, FAST_RATE, MEDIUM_RATE, MEDIUM_RATE, SLOW_RATE, SLOW_RATE, SLOW_RATE}};
    size_t set = 4 * (size_t)splits_classes + 2 * (size_t)(buckets[2][node] == 0) + (buckets[3][node] == 0);
    bool bit = code_weighted(coder, table, &lanes, &model->weights[set], &model->decisions, number >= split,
                             decoding);

    /* The bit is unpredictable, so masks take the place of branches. */
    int64_t mask = -(int64_t)bit;
    search->low = (split & mask) | (search->low & ~mask);
    search->high = (search->high & mask) | ((split - 1) & ~mask);
    if (splits_classes) {
        search->low_class += (split_class - search->low_class) & (int)mask;
        search->high_class += (split_class - 1 - search->high_class) & (int)~mask;
    }
#pragma GCC unroll 4
    for (size_t j = 0; j < NUMBER_GUESSES; j++) search->has_guess[j] &= is_above[j] == bit;
    search->depth++;
    return bit;
}

/* Codes a number of the model's range, and returns it. A decoder's result is in the range for any input.
 *
 * Every four decisions, the search moves to new buckets. If nothing is known about the interval by then,
 * because it is rarely visited, has no guess in it and is narrower than the bell curve, its numbers are taken
 * to be equally likely. That ends the search in one step. */
BF_INLINE int64_t code_number(range_coder *coder, const stretch_table *table, number_model *model,
                              const number_clues *clues, int64_t number, bool decoding) {
    number_search search = {.low = model->range.low, .high = model->range.high};
    if (model->range.by_magnitude) {
        search.low_class = magnitude_class(search.low);
        search.high_class = magnitude_class(search.high);
    }
#pragma GCC unroll 4
    for (size_t j = 0; j < NUMBER_GUESSES; j++)
        search.has_guess[j] = (search.low <= clues->guesses[j]) & (clues->guesses[j] <= search.high);
    uint64_t inverse = UINT64_MAX / clues->bell.spread, path = 0;
    int32_t rare_visits = 1 + (int32_t)MIN(model->numbers >> 12, 1024);
    model->numbers++;
    for (size_t node = 0; search.low < search.high;) {
        path = hash_into(path, node);
        bit_counter *buckets[NUMBER_CONTEXTS] = {visit_bucket(model, 0, path)};
        uint64_t low = (uint64_t)search.low, span = (uint64_t)search.high - low;
        if (!model->is_dense && (buckets[0][0] & 0xFFFF) <= rare_visits &&
            search.low_class == search.high_class &&
            !(search.has_guess[0] | search.has_guess[1] | search.has_guess[2]) &&
            span < clues->bell.spread >> BELL_FRACTION_BITS)
            return (int64_t)(low + code_upto(coder, span, (uint64_t)number - low, decoding));
#pragma GCC unroll 4
        for (size_t j = 1; j < NUMBER_CONTEXTS; j++)
            buckets[j] = visit_bucket(
                model, j, j < EMPTY_CONTEXTS ? path : hash_into(clues->contexts[j - EMPTY_CONTEXTS], path));
        for (node = 1; node >> BUCKET_DECISIONS == 0 && search.low < search.high;)
            node = 2 * node +
                   code_split(coder, table, model, clues, inverse, buckets, node, &search, number, decoding);
    }
    return search.low;
}

#endif
