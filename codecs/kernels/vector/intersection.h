/* The numbers that two ascending arrays share. */
#ifndef BITFLOOR_VECTOR_INTERSECTION_H
#define BITFLOOR_VECTOR_INTERSECTION_H

#include "codecs/kernels/vector/sums.h"

/* A vector of `a` is compared with each of LANES numbers of `b`, and whichever ends lower moves on (Schlegel,
 * Willhalm and Lehner, 2011). Near an array's end, its last number stands in for those that are missing.
 * Numbers that do not ascend could match again and again, so the loop also stops once it has found a block of
 * them. */
BF_KERNEL size_t intersect(const uint32_t *a, size_t *a_count, const uint32_t *b, size_t *b_count,
                           uint32_t *out) {
    size_t i = 0, j = 0, found = 0, a_end = *a_count, b_end = *b_count;
    while (i + LANES <= a_end && j + LANES <= b_end && found <= BLOCK) {
        vector some = load(a + i);
        unsigned mask = lanes_among(some, b + j);
        store(out + found, compress(some, mask));
        found += ones_in(mask);
        uint32_t a_last = a[i + LANES - 1], b_last = b[j + LANES - 1];
        i += LANES & -(size_t)(a_last <= b_last);
        j += LANES & -(size_t)(b_last <= a_last);
    }
    while (i < a_end && j < b_end && found <= BLOCK) {
        size_t of_a = MIN(a_end - i, LANES), of_b = MIN(b_end - j, LANES);
        uint32_t a_last = a[i + of_a - 1], b_last = b[j + of_b - 1], others[LANES];
        vector some = load_lanes(a + i, of_a);
        store(others, load_lanes(b + j, of_b) | (b_last & ~first_lanes(~(vector){0}, of_b)));
        unsigned mask = lanes_among(some, others) & ((1U << of_a) - 1);
        store(out + found, compress(some, mask));
        found += ones_in(mask);
        i += of_a & -(size_t)(a_last <= b_last);
        j += of_b & -(size_t)(b_last <= a_last);
    }
    *a_count = found > BLOCK ? a_end : i;
    *b_count = j;
    return found;
}

#endif
