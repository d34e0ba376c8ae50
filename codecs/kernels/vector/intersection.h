/* The kernel that intersects two ascending blocks. */
#ifndef BITFLOOR_VECTOR_INTERSECTION_H
#define BITFLOOR_VECTOR_INTERSECTION_H

#include "codecs/kernels/vector/sums.h"

/* Compares a vector of `a` with each of LANES numbers of `b`, stores the matches, and advances the side whose
 * last number is lower, or both sides on a tie (Schlegel, Willhalm and Lehner, 2011). For 1 4 6 9 and 2 4 5
 * 6, the matches are 4 and 6. Only `b` advances, since the 9 may still match a later number.
 *
 * The second loop handles partial vectors. It pads `b` with copies of its last number, which add no match,
 * and masks out the missing lanes of `a`.
 *
 * In a damaged list that does not ascend, the same numbers could match again and again. So the loops stop
 * after more than BLOCK matches, before `out` can overflow, and `a` then counts as consumed. */
BF_KERNEL size_t intersect(const uint32_t *a, size_t *a_count, const uint32_t *b, size_t *b_count,
                           uint32_t *out) {
    size_t i = 0, j = 0, matches = 0, a_end = *a_count, b_end = *b_count;
    while (i + LANES <= a_end && j + LANES <= b_end && matches <= BLOCK) {
        vector a_numbers = load(a + i);
        unsigned mask = match_mask(a_numbers, b + j);
        store(out + matches, compress(a_numbers, mask));
        matches += ones_in(mask);
        uint32_t a_last = a[i + LANES - 1], b_last = b[j + LANES - 1];
        i += LANES & -(size_t)(a_last <= b_last);
        j += LANES & -(size_t)(b_last <= a_last);
    }
    while (i < a_end && j < b_end && matches <= BLOCK) {
        size_t a_lanes = MIN(a_end - i, LANES), b_lanes = MIN(b_end - j, LANES);
        uint32_t a_last = a[i + a_lanes - 1], b_last = b[j + b_lanes - 1], b_numbers[LANES];
        vector a_numbers = load_lanes(a + i, a_lanes);
        store(b_numbers, load_lanes(b + j, b_lanes) | (b_last & ~keep_first_lanes(~(vector){0}, b_lanes)));
        unsigned mask = match_mask(a_numbers, b_numbers) & ((1U << a_lanes) - 1);
        store(out + matches, compress(a_numbers, mask));
        matches += ones_in(mask);
        i += a_lanes & -(size_t)(a_last <= b_last);
        j += b_lanes & -(size_t)(b_last <= a_last);
    }
    *a_count = matches > BLOCK ? a_end : i;
    *b_count = j;
    return matches;
}

#endif
