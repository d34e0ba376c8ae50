/* Generates lists with a known structure, and therefore a known entropy, to test how close a codec gets. */
#ifndef BITFLOOR_TEST_PATTERNS_H
#define BITFLOOR_TEST_PATTERNS_H

#include "common/integers.h"

typedef struct {
    const char *name;
    /* Returns the value at `index`, given the previous value and 64 random bits. The result is greater than
     * `last` and less than 2^62. */
    uint64_t (*value)(size_t index, uint64_t last, uint64_t noise);
    double entropy;  /* in bits per value, derived from the pattern's definition */
    bool has_memory; /* only a model that uses earlier values as context can reach the entropy */
} pattern;

/* Returns the pattern at `index`, or NULL if there are no more. */
const pattern *pattern_at(size_t index);

/* Writes the first `count` values of a pattern. They form a strict list, which is the same on every call. */
void draw_pattern(const pattern *kind, size_t count, uint64_t *values);

#endif
