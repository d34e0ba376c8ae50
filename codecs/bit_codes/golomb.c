/* golomb (Solomon Golomb, 1966) and rice (Robert Rice, 1971).
 *
 * Each gap is divided by a divisor M, which is the same for the whole list. The quotient is stored in unary,
 * and then the remainder in the minimal binary code of io/integer_codes.h. With M = 5, the gap 13 is 110 110:
 * the quotient 2 and the remainder 3. For values of W bits:
 *
 *   rice    M = 2^k, so a remainder is k plain bits. The stream starts with k in bitlen(W - 1) bits.
 *   golomb  M is any number. The stream starts with M in Elias's delta code. */
#include "codecs/codec.h"
#include "codecs/io/gaps.h"
#include "codecs/io/integer_codes.h"

/* ---- Choosing the divisor ---- */

typedef struct {
    uint64_t value;
    uint64_t reciprocal;     /* ceil(2^64 / value), which overflows to 0 for a value of 1 */
    minimal_code remainders; /* the code of the numbers 0 to value - 1 */
} golomb_divisor;

BF_INLINE golomb_divisor prepare_divisor(uint64_t value) {
    return (golomb_divisor){value, UINT64_MAX / value + 1, minimal_code_upto(value - 1)};
}

/* Returns gap / divisor. For 32-bit gaps it multiplies by the reciprocal, which is exact and faster than
 * dividing (Lemire, Kaser and Kurz, 2019). */
BF_INLINE uint64_t divide_gap(uint64_t gap, golomb_divisor divisor, bool wide) {
    return wide || divisor.value == 1 ? gap / divisor.value
                                      : (uint64_t)((uint128)gap * divisor.reciprocal >> 64);
}

/* Returns the mean gap, rounded down. The last rank is the sum of all the gaps. */
BF_INLINE uint64_t mean_gap(bf_shape shape, const void *values, bool wide) {
    return rank_at(values, shape.count - 1, shape.strict, wide) / shape.count;
}

/* Returns the k that makes the Rice stream smallest.
 *
 * The size is convex in k, and its minimum is within one of floor(log2(mean gap)), so there are three
 * candidates. Raising k by one costs a remainder bit per value and shortens the quotients. Starting from the
 * lowest candidate, k therefore rises once for each step that saves more than `count` quotient bits. */
BF_INLINE unsigned best_rice_shift(bf_shape shape, const void *values, bool wide) {
    unsigned k = MAX(floor_log2(mean_gap(shape, values, wide) | 1), 1) - 1;
    uint64_t quotient_sums[3] = {0};
    for (size_t i = 0; i < shape.count; i++)
        for (unsigned extra = 0; extra < 3; extra++)
            quotient_sums[extra] += gap_at(values, i, shape.strict, wide) >> k >> extra;
    k += (unsigned)(quotient_sums[0] - quotient_sums[1] > shape.count) +
         (quotient_sums[1] - quotient_sums[2] > shape.count);
    return MIN(k, shape.width - 1);
}

/* Returns the bits that the quotients' ones and the remainders take. The result serves only to compare
 * divisors, so it leaves out the header and the zero that ends each quotient. */
BF_INLINE uint64_t golomb_bits(bf_shape shape, const void *values, golomb_divisor divisor, bool wide) {
    uint64_t bits = shape.count * divisor.remainders.long_length;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t gap = gap_at(values, i, shape.strict, wide), quotient = divide_gap(gap, divisor, wide);
        bits += quotient - (gap - quotient * divisor.value < divisor.remainders.short_codes);
    }
    return bits;
}

/* Returns the better of two divisors. For geometrically distributed gaps the best is about ln 2 times their
 * mean (Gallager and Van Voorhis, 1975), and 45426 / 2^16 is ln 2. For other gaps, Rice's best power of two
 * may give a smaller stream. */
BF_INLINE golomb_divisor best_divisor(bf_shape shape, const void *values, bool wide) {
    golomb_divisor geometric =
        prepare_divisor((uint64_t)((uint128)mean_gap(shape, values, wide) * 45426 >> 16) + 1);
    golomb_divisor power_of_two = prepare_divisor(UINT64_C(1) << best_rice_shift(shape, values, wide));
    return golomb_bits(shape, values, geometric, wide) <= golomb_bits(shape, values, power_of_two, wide)
               ? geometric
               : power_of_two;
}

/* ---- Encoding ---- */

/* The header takes at most 10 bytes. A value takes at most W bits of remainder, a zero, and its quotient. The
 * divisor is at least a quarter of the mean gap, so the quotients average under 4. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 10 + whole_bytes(shape.count * (shape.width + 5));
}

/* Writes the quotient `ones` in unary and then the `length` bits of the remainder, as one field if they
 * fit. */
BF_INLINE void put_golomb_code(bit_writer *writer, uint64_t ones, uint64_t remainder, unsigned length) {
    if (LIKELY(ones < SHORT_FIELD && ones + length < SHORT_FIELD)) {
        put_bits(writer, ((UINT64_C(2) << ones) - 2) << length | remainder, (unsigned)ones + 1 + length);
        return;
    }
    put_unary(writer, ones);
    put_long_bits(writer, remainder, length);
}

/* The divisor is chosen from the sum of the gaps, which is meaningless for unsorted values. Both encoders
 * therefore check the whole list first. */
BF_INLINE bf_status encode_rice_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                                   size_t capacity, size_t *size, bool wide) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    bit_writer writer = start_writing(out, capacity);
    unsigned k = best_rice_shift(shape, values, wide);
    put_bits(&writer, k, bitlen(shape.width - 1));
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t gap = gap_at(values, i, shape.strict, wide);
        put_golomb_code(&writer, gap >> k, low_bits(gap, k), k);
    }
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode_rice, encode_rice_as)

BF_INLINE bf_status encode_golomb_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                                     size_t capacity, size_t *size, bool wide) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    bit_writer writer = start_writing(out, capacity);
    golomb_divisor divisor = best_divisor(shape, values, wide);
    put_delta(&writer, divisor.value);
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t gap = gap_at(values, i, shape.strict, wide), quotient = divide_gap(gap, divisor, wide);
        bit_field remainder = minimal_field(divisor.remainders, gap - quotient * divisor.value);
        put_golomb_code(&writer, quotient, remainder.value, remainder.length);
    }
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode_golomb, encode_golomb_as)

/* ---- Decoding ---- */

/* Reads a quotient. Afterwards the window has the `remainder_bits` bits that follow, unless they are more
 * than a short field. */
BF_INLINE uint64_t get_quotient(bit_reader *reader, unsigned remainder_bits) {
    uint64_t ones = get_unary(reader);
    if (UNLIKELY(reader->window_bits < remainder_bits)) refill(reader);
    return ones;
}

BF_INLINE bf_status decode_rice_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                                   void *values, bool wide) {
    (void)codec;
    bit_reader reader = start_reading(in, size);
    gap_cursor cursor = start_gaps(shape, false);
    unsigned k = (unsigned)get_bits(&reader, bitlen(shape.width - 1));
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t high = get_quotient(&reader, k) << k;
        set_value(values, i,
                  add_gap(&cursor, high | (wide && k > SHORT_FIELD ? get_long_bits(&reader, k)
                                                                   : take_bits(&reader, k))),
                  wide);
    }
    return cursor.invalid ? BF_CORRUPT : finish_reading(&reader);
}
DECODER_FOR_BOTH_TYPES(decode_rice, decode_rice_as)

BF_INLINE bf_status decode_golomb_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                                     void *values, bool wide) {
    (void)codec;
    bit_reader reader = start_reading(in, size);
    gap_cursor cursor = start_gaps(shape, false);
    uint64_t divisor = get_delta(&reader, &cursor.invalid);
    if (divisor - 1 > cursor.max_value) return BF_CORRUPT;
    minimal_code remainders = minimal_code_upto(divisor - 1);
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t multiple = get_quotient(&reader, remainders.long_length) * divisor;
        set_value(values, i, add_gap(&cursor, multiple + take_minimal(&reader, remainders, wide)), wide);
    }
    return cursor.invalid ? BF_CORRUPT : finish_reading(&reader);
}
DECODER_FOR_BOTH_TYPES(decode_golomb, decode_golomb_as)

const bf_method bf_rice = {
    .name = "rice",
    .summary = "Rice code: each gap's high bits in unary, then its low bits in binary",
    .family = FAMILY_BITS,
    .has_stable_bytes = true,
    .max_size = max_size,
    .encode = encode_rice,
    .decode = decode_rice,
};

const bf_method bf_golomb = {
    .name = "golomb",
    .summary = "Golomb code: each gap's quotient by a divisor in unary, then the remainder",
    .family = FAMILY_BITS,
    .has_stable_bytes = true,
    .max_size = max_size,
    .encode = encode_golomb,
    .decode = decode_golomb,
};
