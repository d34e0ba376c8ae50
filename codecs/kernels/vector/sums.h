/* The loop over an array's vectors, and the kernels that turn values into gaps and back. */
#ifndef BITFLOOR_VECTOR_SUMS_H
#define BITFLOOR_VECTOR_SUMS_H

#include "codecs/kernels/plain_loops.h"

/* Runs the statements once for each vector of an array of `count` numbers. The statements see `at`, the index
 * of the vector's first number, and `lanes`, how many numbers the vector has. They are compiled twice, so
 * that `lanes` is the constant LANES for all but a last, partial vector. */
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

/* Returns the vector with zeros after its first `lanes` lanes. */
BF_OPERATION vector keep_first_lanes(vector numbers, size_t lanes) {
    return lanes == LANES ? numbers : numbers & (vector)((i32_vector)load(lane_indexes) < (int32_t)lanes);
}

BF_OPERATION uint32_t or_of_lanes(vector numbers) {
    u64_vector words = (u64_vector)numbers;
    uint64_t word = 0;
    for (size_t i = 0; i < LANES / 2; i++) word |= words[i];
    return (uint32_t)(word | word >> 32);
}

BF_KERNEL uint32_t take_gaps(const uint32_t *values, size_t count, uint32_t step, uint32_t *gaps) {
    vector all_bits = {0};
    EACH_VECTOR(count, {
        vector next_gaps = keep_first_lanes(
            load_lanes(values + at, lanes) - load_lanes(values + at - 1, lanes) - step, lanes);
        store_lanes(gaps + at, lanes, next_gaps);
        all_bits |= next_gaps;
    });
    return or_of_lanes(all_bits);
}

/* The vector form of a `summing`. */
typedef struct {
    running_sum total;
    vector step;
} gap_summer;

BF_OPERATION gap_summer start_gap_summer(summing from) {
    return (gap_summer){start_sum(from.last), broadcast(from.step)};
}

/* Returns the values that the next vector of gaps leads to. */
BF_OPERATION vector next_values(gap_summer *summer, vector gaps) {
    return continue_sum(&summer->total, gaps + summer->step);
}

/* 2 * LANES consecutive values: those at even indexes, and those at odd indexes. */
typedef struct {
    vector even, odd;
} even_and_odd;

/* Turns 2 * LANES gaps into values with one prefix sum instead of two. Summing each pair of neighbours first
 * gives the values at odd indexes, and subtracting the odd gaps gives the others. With a step of 0:
 *
 *   gaps           1 2   3 4
 *   pair sums        3     7
 *   odd values       3    10
 *   even values    1     6 */
BF_OPERATION even_and_odd next_values_of_pairs(gap_summer *summer, vector even_gaps, vector odd_gaps) {
    odd_gaps += summer->step;
    vector odd = next_values(summer, even_gaps + odd_gaps);
    return (even_and_odd){odd - odd_gaps, odd};
}

/* A faster next_values_of_pairs, for differences in signed 16-bit lanes. The differences must already include
 * the step. */
BF_OPERATION even_and_odd next_values_of_i16(running_sum *total, u16_vector differences) {
    vector odd = continue_sum(total, add_adjacent_i16(differences));
    return (even_and_odd){odd - (vector)((i32_vector)differences >> 16), odd};
}

BF_KERNEL void add_gaps(const uint32_t *gaps, size_t count, summing *sum, uint32_t *values) {
    gap_summer summer = start_gap_summer(*sum);
    EACH_VECTOR(count, store_lanes(values + at, lanes, next_values(&summer, load_lanes(gaps + at, lanes))););
    sum->last = values[count - 1];
}

/* If the gaps are so small that a whole block's sum fits 32 bits, they are summed in 32-bit lanes, and only
 * the sums are widened. */
BF_KERNEL void add_wide_gaps(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step,
                             uint64_t *values) {
    assert(count <= BLOCK && step <= 1);
    uint32_t offsets[BLOCK], all_bits = 0;
    for (size_t i = 0; i < count; i++) all_bits |= gaps[i];
    if (all_bits >= UINT32_MAX / BLOCK / 2) {
        add_wide_gaps_scalar(gaps, count, last, step, values);
        return;
    }
    add_gaps(gaps, count, &(summing){0, (uint32_t)step}, offsets);
    for (size_t i = 0; i < count; i++) values[i] = last + offsets[i];
}

/* LANES consecutive 64-bit gaps, with their steps, as next_values_of_pairs needs them: the sum of each pair
 * of neighbours, and the second gap of each pair. */
typedef struct {
    u64_vector pair_sums, odd;
} wide_gap_pairs;

/* Loads and joins the parts of LANES gaps. Seen as 64-bit lanes, a vector has an even-indexed number in each
 * low half and an odd-indexed one in each high half, so a mask and a shift widen them without a shuffle. */
BF_OPERATION wide_gap_pairs load_split_gaps(const uint32_t *upper, const uint32_t *lower, u64_vector split,
                                            uint64_t step) {
    u64_vector uppers = (u64_vector)load(upper), lowers = (u64_vector)load(lower);
    u64_vector odd = (uppers >> 32 << split) + (lowers >> 32) + step;
    return (wide_gap_pairs){((uppers & UINT32_MAX) << split) + (lowers & UINT32_MAX) + step + odd, odd};
}

/* Sums the gaps in pairs, as next_values_of_pairs does. Each vector is loaded one iteration early, so that
 * fewer instructions wait in the CPU. The last iteration loads its own vector again, to stay within the
 * arrays. */
BF_KERNEL void add_split_gaps(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                              uint64_t last, uint64_t step, uint64_t *values) {
    running_sum_u64 total = start_sum_u64(last);
    u64_vector shift = (u64_vector)shift_counts(split) >> 32;
    size_t end = count / LANES * LANES;
    wide_gap_pairs gaps = end > 0 ? load_split_gaps(upper, lower, shift, step) : (wide_gap_pairs){{0}, {0}};
#pragma GCC unroll 2
    for (size_t at = 0; at < end; at += LANES) {
        size_t ahead = MIN(at + LANES, end - LANES);
        wide_gap_pairs next = load_split_gaps(upper + ahead, lower + ahead, shift, step);
        u64_vector odd = continue_sum_u64(&total, gaps.pair_sums);
        store(values + at, (vector)interleave_u64(odd - gaps.odd, odd, 0));
        store(values + at + LANES / 2, (vector)interleave_u64(odd - gaps.odd, odd, 1));
        gaps = next;
    }
    if (end < count)
        add_split_gaps_scalar(upper + end, lower + end, count - end, split, end ? values[end - 1] : last,
                              step, values + end);
}

#endif
