/* Loops over vectors, and the way between values and gaps. */
#ifndef BITFLOOR_VECTOR_SUMS_H
#define BITFLOOR_VECTOR_SUMS_H

#include "codecs/kernels/plain_loops.h"

/* Runs the statements for each vector of an array, with `at` its first index and `lanes` how many it has.
 * They are compiled twice, so that only the last, partial vector pays for being one. */
#define EACH_VECTOR(count, ...)                                                                        \
    do {                                                                                               \
        size_t at = 0;                                                                                 \
        _Pragma("GCC unroll 2") for (const size_t lanes = LANES; at + LANES <= (count); at += LANES) { \
            __VA_ARGS__                                                                                \
        }                                                                                              \
        const size_t lanes = (count) % LANES;                                                          \
        if (lanes > 0) {                                                                               \
            __VA_ARGS__                                                                                \
        }                                                                                              \
    } while (0)

BF_OPERATION vector first_lanes(vector all, size_t lanes) {
    return lanes == LANES ? all : all & (vector)((signed_vector)load(lane_numbers) < (int32_t)lanes);
}

BF_OPERATION uint32_t or_of_lanes(vector all) {
    pairs two = (pairs)all;
    uint64_t word = 0;
    for (size_t i = 0; i < LANES / 2; i++) word |= two[i];
    return (uint32_t)(word | word >> 32);
}

BF_KERNEL uint32_t take_gaps(const uint32_t *values, size_t count, uint32_t step, uint32_t *gaps) {
    vector all = {0};
    EACH_VECTOR(count, {
        vector some =
            first_lanes(load_lanes(values + at, lanes) - load_lanes(values + at - 1, lanes) - step, lanes);
        store_lanes(gaps + at, lanes, some);
        all |= some;
    });
    return or_of_lanes(all);
}

typedef struct {
    running total;
    vector step;
} summer;

BF_OPERATION summer start_summing(summing from) {
    return (summer){start_running(from.last), each_lane(from.step)};
}

BF_OPERATION vector next_values(summer *with, vector gaps) {
    return run_on(&with->total, gaps + with->step);
}

typedef struct {
    vector even, odd;
} even_and_odd;

/* One prefix sum serves both: that of the twins' sums gives every second value, and the others are a gap
 * less. */
BF_OPERATION even_and_odd next_values_of_twins(summer *with, vector even_gaps, vector odd_gaps) {
    odd_gaps += with->step;
    vector odd = next_values(with, even_gaps + odd_gaps);
    return (even_and_odd){odd - odd_gaps, odd};
}

/* The same, more quickly, for twins that fit 16 bits with a sign, and have their steps in them. */
BF_OPERATION even_and_odd next_values_of_small_twins(running *total, twins differences) {
    vector odd = run_on(total, add_twins(differences));
    return (even_and_odd){odd - (vector)((signed_vector)differences >> 16), odd};
}

BF_KERNEL void add_gaps(const uint32_t *gaps, size_t count, summing *sum, uint32_t *values) {
    summer with = start_summing(*sum);
    EACH_VECTOR(count, store_lanes(values + at, lanes, next_values(&with, load_lanes(gaps + at, lanes))););
    sum->last = values[count - 1];
}

/* Where a block's gaps sum to under 2^32, they are summed in narrow lanes and only then widened. */
BF_KERNEL void add_wide_gaps(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step,
                             uint64_t *values) {
    uint32_t offsets[BLOCK], all = 0;
    for (size_t i = 0; i < count; i++) all |= gaps[i];
    if (all >= UINT32_MAX / BLOCK / 2) {
        add_wide_gaps_in_turn(gaps, count, last, step, values);
        return;
    }
    add_gaps(gaps, count, &(summing){0, (uint32_t)step}, offsets);
    for (size_t i = 0; i < count; i++) values[i] = last + offsets[i];
}

/* The even and the odd lanes each widen in place, and are then summed as twins are. */
BF_KERNEL void add_split_gaps(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                              uint64_t last, uint64_t step, uint64_t *values) {
    running_pairs total = start_running_pairs(last);
    pairs scale = (pairs){0} + split;
    size_t at = 0;
#pragma GCC unroll 2
    for (; at + LANES <= count; at += LANES) {
        pairs uppers = (pairs)load(upper + at), lowers = (pairs)load(lower + at);
        pairs even_gaps = ((uppers & UINT32_MAX) << scale) + (lowers & UINT32_MAX) + step;
        pairs odd_gaps = (uppers >> 32 << scale) + (lowers >> 32) + step;
        pairs odd = run_on_pairs(&total, even_gaps + odd_gaps);
        store(values + at, (vector)interleave_pairs(odd - odd_gaps, odd, 0));
        store(values + at + LANES / 2, (vector)interleave_pairs(odd - odd_gaps, odd, 1));
    }
    add_split_gaps_in_turn(upper + at, lower + at, count - at, split, at ? values[at - 1] : last, step,
                           values + at);
}

#endif
