/* pcg64 for systems that have no package of the library, as Homebrew has none: a 128-bit linear congruential
 * generator with the output function XSL RR (O'Neill, "PCG: A Family of Simple Fast Space-Efficient
 * Statistically Good Algorithms for Random Number Generation", 2014). */
#include "common/integers.h"
#include "datasets/pcg.h"

#define MULTIPLIER ((uint128)UINT64_C(2549297995355413924) << 64 | UINT64_C(4865540595714422341))

void pcg_fill_by_hand(uint64_t seed, uint64_t stream, uint64_t first, uint64_t *out, size_t count) {
    uint128 increment = (uint128)stream << 1 | 1, state = (seed + increment) * MULTIPLIER + increment;
    /* Two steps of x -> m x + a are one step of x -> m^2 x + (m + 1) a. */
    for (uint128 times = MULTIPLIER, plus = increment; first > 0;
         first /= 2, plus *= times + 1, times *= times)
        if (first % 2) state = state * times + plus;
    for (size_t i = 0; i < count; i++) {
        state = state * MULTIPLIER + increment;
        uint64_t folded = (uint64_t)(state >> 64) ^ (uint64_t)state;
        unsigned rotation = (unsigned)(state >> 122);
        out[i] = folded >> rotation | folded << (-rotation & 63);
    }
}
