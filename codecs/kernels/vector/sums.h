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

typedef struct {
    pairs both, odd;
} wide_twins;

/* The even and the odd lanes each widen in place. */
BF_OPERATION wide_twins join_split(const uint32_t *upper, const uint32_t *lower, pairs split, uint64_t step) {
    pairs uppers = (pairs)load(upper), lowers = (pairs)load(lower);
    pairs odd = (uppers >> 32 << split) + (lowers >> 32) + step;
    return (wide_twins){((uppers & UINT32_MAX) << split) + (lowers & UINT32_MAX) + step + odd, odd};
}

/* They are summed as twins are. Each vector is joined a round early, so that fewer instructions wait in the
 * CPU. */
BF_KERNEL void add_split_gaps(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                              uint64_t last, uint64_t step, uint64_t *values) {
    running_pairs total = start_running_pairs(last);
    pairs shift = (pairs)shift_by(split) >> 32;
    size_t end = count / LANES * LANES;
    wide_twins gaps = end > 0 ? join_split(upper, lower, shift, step) : (wide_twins){{0}, {0}};
#pragma GCC unroll 2
    for (size_t at = 0; at < end; at += LANES) {
        size_t ahead = MIN(at + LANES, end - LANES);
        wide_twins next = join_split(upper + ahead, lower + ahead, shift, step);
        pairs odd = run_on_pairs(&total, gaps.both);
        store(values + at, (vector)interleave_pairs(odd - gaps.odd, odd, 0));
        store(values + at + LANES / 2, (vector)interleave_pairs(odd - gaps.odd, odd, 1));
        gaps = next;
    }
    if (end < count)
        add_split_gaps_in_turn(upper + end, lower + end, count - end, split, end ? values[end - 1] : last,
                               step, values + end);
}

#endif
