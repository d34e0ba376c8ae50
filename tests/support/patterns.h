/* Lists with a known structure, and so a known entropy. */
#ifndef BITFLOOR_TEST_PATTERNS_H
#define BITFLOOR_TEST_PATTERNS_H

#include "common/integers.h"

typedef struct {
    const char *name;
    uint64_t (*value)(size_t index, uint64_t last, uint64_t noise); /* over `last`, and under 2^62 */
    double entropy;  /* in bits per value, by its construction */
    bool has_memory; /* only a model that looks back can reach that */
} pattern;

/* NULL after the last. */
const pattern *pattern_at(size_t index);

/* A strict list, the same each time. */
void draw_pattern(const pattern *kind, size_t count, uint64_t *values);

#endif
