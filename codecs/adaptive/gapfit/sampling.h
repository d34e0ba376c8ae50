/* The encoder decides from samples. They are evenly spread, and yet fall in with no period of the data. */
#ifndef BITFLOOR_GAPFIT_SAMPLING_H
#define BITFLOOR_GAPFIT_SAMPLING_H

#include "common/integers.h"

typedef struct {
    size_t size;     /* how many are drawn */
    uint64_t stride; /* the length of the stretch that each is drawn from, over 2^16 */
} sampling_plan;

/* At most `wanted` of count > 0 items. */
BF_INLINE sampling_plan plan_sampling(size_t count, size_t wanted) {
    size_t size = MIN(count, wanted);
    return (sampling_plan){size, (count << 16) / size};
}

/* The index of the draw with that number. Indexes ascend. */
BF_INLINE size_t sample_index(sampling_plan plan, size_t draw) {
    uint64_t scrambled = (draw * draw + draw + 1) * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    return (draw * plan.stride >> 16) + (scrambled * (plan.stride >> 16) >> 32);
}

#endif
