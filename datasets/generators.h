/* Synthetic datasets. A spec gives the same lists on every machine, for ever. */
#ifndef BITFLOOR_GENERATORS_H
#define BITFLOOR_GENERATORS_H

#include "common/spec.h"
#include "datasets/dataset.h"
#include "datasets/draw.h"

typedef struct {
    const char *name, *summary;
    bf_parameter parameters[BF_MAX_PARAMETERS];
    unsigned sparsity; /* if not 0: given n alone, the width follows to leave one value in 2^sparsity */
    bool repeats;
    void (*fill)(random_source *random, blank_list list); /* in any order */
    /* If not NULL: the least `top` that leaves room for a list. Otherwise any set that fits will do. */
    uint128 (*reach)(uint64_t count, const uint64_t *own);
} generator;

/* NULL after the last. */
const generator *generator_at(size_t index);

/* Whether generate would succeed, without the work. */
bool check_generator_spec(const char *spec);
bool generate(const char *spec, dataset *data);

#endif
