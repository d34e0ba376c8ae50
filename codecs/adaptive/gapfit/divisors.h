/* Exact division, with which the encoders find and remove a unit. */
#ifndef BITFLOOR_GAPFIT_DIVISORS_H
#define BITFLOOR_GAPFIT_DIVISORS_H

#include "common/integers.h"

/* A division that leaves no remainder needs no divide instruction: multiply by the inverse of the divisor's
 * odd part modulo 2^64, and shift out the divisor's factors of two. For example, the inverse of 3 modulo 256
 * is 171, and 12 * 171 is 4 modulo 256.
 *
 * Rotating instead of shifting makes this a test of divisibility too, because only a multiple of the divisor
 * then gives a result of at most max_quotient (Granlund and Montgomery, 1994). */
typedef struct {
    uint64_t inverse, max_quotient;
    unsigned twos; /* the number of factors of two in the divisor */
} gapfit_divisor;

/* An odd number is its own inverse modulo 8, and each step of Newton's method doubles the correct bits. */
static inline gapfit_divisor prepare_divisor(uint64_t divisor) {
    unsigned twos = (unsigned)__builtin_ctzll(divisor);
    uint64_t odd = divisor >> twos, inverse = odd;
    for (unsigned correct_bits = 3; correct_bits < 64; correct_bits *= 2) inverse *= 2 - odd * inverse;
    return (gapfit_divisor){inverse, UINT64_MAX / divisor, twos};
}

BF_INLINE uint64_t exact_quotient(uint64_t number, gapfit_divisor divisor) {
    uint64_t product = number * divisor.inverse;
    return product >> divisor.twos | product << (-divisor.twos & 63);
}

BF_INLINE bool is_multiple(uint64_t number, gapfit_divisor divisor) {
    return exact_quotient(number, divisor) <= divisor.max_quotient;
}

#endif
