/* Codes of single integers in a bit stream.
 *
 * Peter Elias's gamma and delta codes (1975) store any x >= 1. With k = floor(log2 x), the *magnitude* of x:
 *
 *   gamma  k ones and a zero, then the low k bits of x        9 is 1110 001
 *   delta  the gamma code of k + 1, then the low k bits of x  9 is 11000 001
 *
 * Here x ranges from 1 to 2^64, and the uint64_t 0 stands for 2^64. A caller can therefore code any 64-bit
 * number plus 1.
 *
 * The minimal binary code, also called truncated binary, stores a number from 0 to a known maximum `most`.
 * With L = bitlen(most) and s = 2^L - 1 - most, a number x < s takes L - 1 bits, and any other is stored as x
 * + s in L bits. For most = 4, the codes of 0 to 4 are 00, 01, 10, 110 and 111. */
#ifndef BITFLOOR_INTEGER_CODES_H
#define BITFLOOR_INTEGER_CODES_H

#include "codecs/io/bits.h"

/* ---- Gamma and delta codes ---- */

/* The largest magnitudes whose whole code fits one short field. Such codes take a fast path. A delta code
 * spends at most 11 bits on these magnitudes. */
enum { SHORT_GAMMA_MAGNITUDE = (SHORT_FIELD - 1) / 2, SHORT_DELTA_MAGNITUDE = SHORT_FIELD - 11 };

/* Returns floor(log2 x), where x = 0 stands for 2^64. */
BF_INLINE unsigned magnitude(uint64_t x) {
    return LIKELY(x) ? floor_log2(x) : 64;
}

/* Returns the length of the gamma code of x in bits. */
BF_INLINE unsigned gamma_length(uint64_t x) {
    return 2 * magnitude(x) + 1;
}

/* Returns the gamma code of x as one field of gamma_length(x) bits. The magnitude of x must be at most
 * SHORT_GAMMA_MAGNITUDE. The formula is the unary prefix 2^(k+1) - 2 shifted left by k, plus x - 2^k. */
BF_INLINE uint64_t gamma_code(uint64_t x) {
    unsigned k = floor_log2(x);
    assert(k <= SHORT_GAMMA_MAGNITUDE);
    return (UINT64_C(2) << 2 * k) - (UINT64_C(3) << k) + x;
}

/* Writes the gamma code of x. */
BF_INLINE void put_gamma(bit_writer *writer, uint64_t x) {
    unsigned k = magnitude(x);
    if (LIKELY(k <= SHORT_GAMMA_MAGNITUDE)) {
        put_bits(writer, gamma_code(x), 2 * k + 1);
        return;
    }
    put_unary(writer, k);
    put_long_bits(writer, x & top_of(k), k);
}

/* Writes the delta code of x. */
BF_INLINE void put_delta(bit_writer *writer, uint64_t x) {
    unsigned k = magnitude(x);
    if (LIKELY(k <= SHORT_DELTA_MAGNITUDE)) {
        put_bits(writer, gamma_code(k + 1) << k | low_bits(x, k), gamma_length(k + 1) + k);
        return;
    }
    put_gamma(writer, k + 1);
    put_long_bits(writer, x & top_of(k), k);
}

/* Reads the low k bits of a number of magnitude k, and returns the number with its leading one restored.
 * Returns 0 for 2^64. For any larger number it returns 0 and sets *damaged. */
BF_INLINE uint64_t get_below_leading_one(bit_reader *reader, uint64_t k, bool *damaged) {
    if (LIKELY(k < 64)) return UINT64_C(1) << k | get_long_bits(reader, (unsigned)k);
    if (k > 64 || get_long_bits(reader, 64) != 0) *damaged = true;
    return 0;
}

/* Returns the top k + 1 bits of a word, with the first of them set. A gamma code's zero is followed by the
 * number's low k bits, so setting that zero to one gives the number. */
BF_INLINE uint64_t with_leading_one(uint64_t word, unsigned k) {
    return (word | UINT64_C(1) << 63) >> (63 - k);
}

/* Reads a gamma code. Sets *damaged if the number exceeds 2^64, and never clears it. */
BF_INLINE uint64_t get_gamma(bit_reader *reader, bool *damaged) {
    refill(reader);
    unsigned k = leading_ones(reader->window);
    if (UNLIKELY(k > SHORT_GAMMA_MAGNITUDE)) return get_below_leading_one(reader, get_unary(reader), damaged);
    uint64_t x = with_leading_one(reader->window << k, k);
    skip_bits(reader, 2 * k + 1);
    return x;
}

/* Reads a delta code. Sets *damaged if the number exceeds 2^64, and never clears it. */
BF_INLINE uint64_t get_delta(bit_reader *reader, bool *damaged) {
    refill(reader);
    unsigned prefix = leading_ones(reader->window);
    uint64_t k = with_leading_one(reader->window << prefix, prefix) - 1;
    if (UNLIKELY(k > SHORT_DELTA_MAGNITUDE))
        return get_below_leading_one(reader, get_gamma(reader, damaged) - 1, damaged);
    uint64_t x = with_leading_one(reader->window << 2 * prefix, (unsigned)k);
    skip_bits(reader, 2 * prefix + 1 + (unsigned)k);
    return x;
}

/* ---- Minimal binary codes ---- */

/* The two constants of a minimal code. If most + 1 is a power of two above 1, every code is long, and so most
 * = 2^64 - 1 needs no special case. If most is 0, the only code is short and has no bits. */
typedef struct {
    unsigned long_length; /* L: the bits of a long code, one more than those of a short code */
    uint64_t short_codes; /* s: the numbers below this have short codes */
} minimal_code;

/* Returns the minimal code for the numbers from 0 to `most`. */
BF_INLINE minimal_code minimal_code_upto(uint64_t most) {
    uint64_t all_ones = (UINT64_C(2) << floor_log2(most | 1)) - 1;
    return (minimal_code){bitlen(most), all_ones - most};
}

/* The arguments for one call of put_long_bits. */
typedef struct {
    uint64_t value;
    unsigned length;
} bit_field;

/* Returns the field that stores x, which must not exceed the code's maximum. It has no branch, because short
 * and long codes alternate unpredictably. */
BF_INLINE bit_field minimal_field(minimal_code code, uint64_t x) {
    bool is_short = x < code.short_codes;
    return (bit_field){x + (code.short_codes & ((uint64_t)is_short - 1)), code.long_length - is_short};
}

/* Reads a number in a minimal code. The window must have code.long_length bits, unless that is more than a
 * short field. Only a `wide` list can have such long codes.
 *
 * The number is either the next L - 1 bits, or the next L bits minus s. Compared as signed numbers, the right
 * answer is never the smaller of the two, so taking the maximum needs no branch. For most = 4, the bits 011
 * give max(1, 3 - 3) = 1, and the bits 111 give max(3, 7 - 3) = 4. */
BF_INLINE uint64_t take_minimal(bit_reader *reader, minimal_code code, bool wide) {
    if (wide && UNLIKELY(code.long_length > SHORT_FIELD)) {
        uint64_t short_code = get_long_bits(reader, code.long_length - 1);
        return short_code < code.short_codes ? short_code
                                             : 2 * short_code + get_bits(reader, 1) - code.short_codes;
    }
    uint64_t long_code = reader->window >> (64 - code.long_length), short_code = long_code / 2;
    bool is_short = short_code < code.short_codes;
    skip_bits(reader, code.long_length - is_short);
    return (uint64_t)MAX((int64_t)short_code, (int64_t)(long_code - code.short_codes));
}

#endif
