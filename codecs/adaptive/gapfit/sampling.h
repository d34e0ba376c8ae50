/* Stratified sampling, for the encoder's decisions. The items are divided into equal ranges, and one item is
 * taken from a pseudo-random place in each. For example, a sample of 4 from 100 items has one index from 0 to
 * 24, one from 25 to 49, and so on.
 *
 * The sample therefore covers the data evenly, but cannot fall into step with a period in the data, as a
 * fixed stride could. The indexes depend only on the two counts, so the encoder is deterministic. */
#ifndef BITFLOOR_GAPFIT_SAMPLING_H
#define BITFLOOR_GAPFIT_SAMPLING_H

#include "common/integers.h"

/* 2^64 divided by the golden ratio. The high bits of a product with this constant are a cheap hash. */
#define GAPFIT_HASH_MULTIPLIER UINT64_C(0x9E3779B97F4A7C15)

typedef struct {
    size_t size;     /* the number of items in the sample */
    uint64_t stride; /* the length of each range, in units of 2^-16 */
} sampling_plan;

/* Plans a sample of `wanted` out of `count` items, or of all items if there are fewer. Neither may be 0. */
BF_INLINE sampling_plan plan_sampling(size_t count, size_t wanted) {
    size_t size = MIN(count, wanted);
    assert(size > 0);
    return (sampling_plan){size, (count << 16) / size};
}

/* Returns the index of the sample's item number `draw`, which must be less than plan.size. A later draw has a
 * greater index. */
BF_INLINE size_t sample_index(sampling_plan plan, size_t draw) {
    assert(draw < plan.size);
    uint64_t hash = (draw * draw + draw + 1) * GAPFIT_HASH_MULTIPLIER >> 32;
    return (draw * plan.stride >> 16) + (hash * (plan.stride >> 16) >> 32);
}

#endif
