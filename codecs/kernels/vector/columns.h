/* The kernels that turn a column's numbers back into values. column_code.h defines the terms. */
#ifndef BITFLOOR_VECTOR_COLUMNS_H
#define BITFLOOR_VECTOR_COLUMNS_H

#include "codecs/kernels/vector/sums.h"

BF_KERNEL void restore_values(const uint32_t *numbers, size_t count, column_code code, uint32_t *values) {
    column_operands operands = operands_of_code(code);
    running_sum total = start_sum(values[-1]);
    EACH_VECTOR(count, {
        vector next = load_lanes(numbers + at, lanes), terms = TERM_OF_NUMBER(uint32_t, operands, next);
        store_lanes(values + at, lanes, code.differences ? continue_sum(&total, terms) : terms);
    });
}

/* Restores the values of the whole vectors among `count` numbers, and returns how many that is. As in
 * add_split_gaps, the numbers at even and at odd indexes are widened separately, which needs no shuffle and
 * lets one prefix sum serve both. */
BF_OPERATION size_t restore_wide_vectors(const uint32_t *upper, const uint32_t *lower, size_t count,
                                         unsigned split, column_code code, uint64_t *values, bool is_split) {
    column_operands operands = operands_of_code(code);
    running_sum_u64 total = start_sum_u64(values[-1]);
    size_t at = 0;
    for (; at + LANES <= count; at += LANES) {
        u64_vector uppers = (u64_vector)load(upper + at), even = uppers & UINT32_MAX, odd = uppers >> 32;
        if (is_split) {
            u64_vector lowers = (u64_vector)load(lower + at);
            even = (even << split) + (lowers & UINT32_MAX);
            odd = (odd << split) + (lowers >> 32);
        }
        even = TERM_OF_NUMBER(uint64_t, operands, even);
        odd = TERM_OF_NUMBER(uint64_t, operands, odd);
        if (code.differences) {
            u64_vector sums = continue_sum_u64(&total, even + odd);
            even = sums - odd;
            odd = sums;
        }
        store(values + at, (vector)interleave_u64(even, odd, 0));
        store(values + at + LANES / 2, (vector)interleave_u64(even, odd, 1));
    }
    return at;
}

BF_KERNEL void restore_wide_values(const uint32_t *upper, const uint32_t *lower, size_t count, unsigned split,
                                   column_code code, uint64_t *values) {
    size_t done = split ? restore_wide_vectors(upper, lower, count, split, code, values, true)
                        : restore_wide_vectors(upper, lower, count, 0, code, values, false);
    restore_wide_values_scalar(upper + done, lower + done, count - done, split, code, values + done);
}

#endif
