/* Elias's gamma and delta codes of one number from 1 to 2^64, where 0 stands for 2^64. Each has a path for
 * codes that fit one short field. A reader that meets a longer number sets *damaged. */
#ifndef BITFLOOR_ELIAS_CODES_H
#define BITFLOOR_ELIAS_CODES_H

#include "codecs/io/bits.h"

enum { SHORT_GAMMA = (SHORT_FIELD - 1) / 2, SHORT_DELTA = SHORT_FIELD - 11 };

BF_INLINE unsigned magnitude(uint64_t x) {
    return LIKELY(x) ? floor_log2(x) : 64;
}
BF_INLINE unsigned gamma_length(uint64_t x) {
    return 2 * magnitude(x) + 1;
}

/* For floor(log2 x) <= SHORT_GAMMA. */
BF_INLINE uint64_t gamma_code(uint64_t x) {
    unsigned k = floor_log2(x);
    return (UINT64_C(2) << 2 * k) - (UINT64_C(3) << k) + x;
}

BF_INLINE void put_gamma(bit_writer *writer, uint64_t x) {
    unsigned k = magnitude(x);
    if (LIKELY(k <= SHORT_GAMMA)) {
        put_bits(writer, gamma_code(x), 2 * k + 1);
        return;
    }
    put_unary(writer, k);
    put_long_bits(writer, x & top_of(k), k);
}

BF_INLINE void put_delta(bit_writer *writer, uint64_t x) {
    unsigned k = magnitude(x);
    if (LIKELY(k <= SHORT_DELTA)) {
        put_bits(writer, gamma_code(k + 1) << k | low_bits(x, k), gamma_length(k + 1) + k);
        return;
    }
    put_gamma(writer, k + 1);
    put_long_bits(writer, x & top_of(k), k);
}

/* The number whose leading one is bit k. */
BF_INLINE uint64_t get_below_leading_one(bit_reader *reader, uint64_t k, bool *damaged) {
    if (LIKELY(k < 64)) return UINT64_C(1) << k | get_long_bits(reader, (unsigned)k);
    if (k > 64 || get_long_bits(reader, 64) != 0) *damaged = true;
    return 0;
}

/* A one, and the k bits that follow the word's first. */
BF_INLINE uint64_t with_leading_one(uint64_t word, unsigned k) {
    return (word | UINT64_C(1) << 63) >> (63 - k);
}

BF_INLINE uint64_t get_gamma(bit_reader *reader, bool *damaged) {
    refill(reader);
    unsigned k = leading_ones(reader->window);
    if (UNLIKELY(k > SHORT_GAMMA)) return get_below_leading_one(reader, get_unary(reader), damaged);
    uint64_t x = with_leading_one(reader->window << k, k);
    skip_bits(reader, 2 * k + 1);
    return x;
}

BF_INLINE uint64_t get_delta(bit_reader *reader, bool *damaged) {
    refill(reader);
    unsigned prefix = leading_ones(reader->window);
    uint64_t k = with_leading_one(reader->window << prefix, prefix) - 1;
    if (UNLIKELY(k > SHORT_DELTA))
        return get_below_leading_one(reader, get_gamma(reader, damaged) - 1, damaged);
    uint64_t x = with_leading_one(reader->window << 2 * prefix, (unsigned)k);
    skip_bits(reader, 2 * prefix + 1 + (unsigned)k);
    return x;
}

#endif
