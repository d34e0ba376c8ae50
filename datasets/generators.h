/* Generators of synthetic datasets. A spec such as "sparse:n=1000,lists=8" gives the same lists on every
 * machine and in every release. A new generator is one fill function and one row of the table in
 * generators.c. */
#ifndef BITFLOOR_GENERATORS_H
#define BITFLOOR_GENERATORS_H

#include "common/spec.h"
#include "datasets/dataset.h"
#include "datasets/draw.h"

/* One list for a generator to fill. */
typedef struct {
    void *values;
    size_t count;
    bool wide;
    uint64_t top;          /* the largest value allowed */
    const uint64_t *extra; /* the generator's parameters after n, width, lists and seed */
} generator_list;

typedef struct {
    const char *name, *summary;
    bf_parameter parameters[BF_MAX_PARAMETERS];
    /* If this is not 0 and the spec gives no width, the width is chosen so that a list contains about one in
     * 2^sparsity of all possible values. */
    unsigned sparsity;
    bool repeats;                                             /* a list may repeat a value */
    void (*fill)(random_source *random, generator_list list); /* may leave the list unsorted */
    /* Returns the smallest `top` that has room for any list of `count` values. NULL if the generator adapts
     * to any range. */
    uint128 (*reach)(uint64_t count, const uint64_t *extra);
} generator;

/* Returns the generator with this index, or NULL after the last one. */
const generator *generator_at(size_t index);

/* Fails if generate() would fail for this spec, without generating anything. */
bool check_generator_spec(const char *spec);

/* Generates a sorted dataset, which the caller frees. Fails if the spec is invalid or the dataset would be
 * too large. */
bool generate(const char *spec, dataset *data);

#endif
