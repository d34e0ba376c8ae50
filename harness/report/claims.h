/* Tests what the authors of some codecs have published against the results. */
#ifndef BITFLOOR_CLAIMS_H
#define BITFLOOR_CLAIMS_H

#include "harness/results/results.h"

typedef struct {
    const char *text, *evidence;
    bool is_confirmed;
} tested_claim;

typedef struct {
    tested_claim *items;
    size_t count;
} tested_claims;

/* Returns the claims that these results can test, each with its verdict. The caller frees `items`. */
tested_claims test_claims(const result_set *results);

#endif
