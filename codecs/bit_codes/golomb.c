/* golomb (Solomon Golomb, 1966) and rice (Robert Rice, 1971): each gap's quotient by a divisor M in unary,
 * then its remainder in the minimal binary code. One M serves the list.
 *
 *   rice    M = 2^k; the stream opens with k in bitlen(W - 1) bits
 *   golomb  any M; the stream opens with M in Elias's delta code */
#include "codecs/codec.h"
#include "codecs/io/gaps.h"
#include "codecs/io/integer_codes.h"

typedef struct {
    uint64_t value, reciprocal;
    minimal_code remainders;
} divisor;

/* The reciprocal divides any 32-bit number exactly (Lemire, Kaser and Kurz, 2019). */
BF_INLINE divisor divisor_of(uint64_t value) {
    return (divisor){value, UINT64_MAX / value + 1, minimal_code_upto(value - 1)};
}

BF_INLINE uint64_t quotient(uint64_t gap, divisor by, bool wide) {
    return wide || by.value == 1 ? gap / by.value : (uint64_t)((uint128)gap * by.reciprocal >> 64);
}

BF_INLINE uint64_t mean_gap(bf_shape shape, const void *values, bool wide) {
    return rank_at(values, shape.count - 1, shape.strict, wide) / shape.count;
}

/* The size is convex in k, and least within one of floor(log2(mean gap)). */
BF_INLINE unsigned best_shift(bf_shape shape, const void *values, bool wide) {
    unsigned k = MAX(floor_log2(mean_gap(shape, values, wide) | 1), 1) - 1;
    uint64_t quotients[3] = {0};
    for (size_t i = 0; i < shape.count; i++)
        for (unsigned more = 0; more < 3; more++)
            quotients[more] += gap_at(values, i, shape.strict, wide) >> k >> more;
    k += (unsigned)(quotients[0] - quotients[1] > shape.count) + (quotients[1] - quotients[2] > shape.count);
    return MIN(k, shape.width - 1);
}

BF_INLINE uint64_t golomb_bits(bf_shape shape, const void *values, divisor by, bool wide) {
    uint64_t bits = shape.count * by.remainders.long_length;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t gap = gap_at(values, i, shape.strict, wide), whole = quotient(gap, by, wide);
        bits += whole - (gap - whole * by.value < by.remainders.short_codes);
    }
    return bits;
}

/* Geometric gaps are best served by about ln 2 of their mean (Gallager and Van Voorhis, 1975). Other gaps may
 * prefer Rice's divisor, so both are tried. */
BF_INLINE divisor best_divisor(bf_shape shape, const void *values, bool wide) {
    divisor geometric = divisor_of((uint64_t)((uint128)mean_gap(shape, values, wide) * 45426 >> 16) + 1);
    divisor power = divisor_of(UINT64_C(1) << best_shift(shape, values, wide));
    return golomb_bits(shape, values, geometric, wide) <= golomb_bits(shape, values, power, wide) ? geometric
                                                                                                  : power;
}

/* The divisor is at least a quarter of the mean gap, so the quotients average under 4. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 10 + whole_bytes(shape.count * (shape.width + 5));
}

/* One field where both parts fit it. */
BF_INLINE void put_code(bit_writer *writer, uint64_t ones, uint64_t rest, unsigned length) {
    if (LIKELY(ones < SHORT_FIELD && ones + length < SHORT_FIELD)) {
        put_bits(writer, ((UINT64_C(2) << ones) - 2) << length | rest, (unsigned)ones + 1 + length);
        return;
    }
    put_unary(writer, ones);
    put_long_bits(writer, rest, length);
}

/* The parameter rests on the gaps' sum, so both encoders prove the order first. */
BF_INLINE bf_status encode_rice_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                                   size_t capacity, size_t *size, bool wide) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    bit_writer writer = start_writing(out, capacity);
    unsigned k = best_shift(shape, values, wide);
    put_bits(&writer, k, bitlen(shape.width - 1));
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t gap = gap_at(values, i, shape.strict, wide);
        put_code(&writer, gap >> k, low_bits(gap, k), k);
    }
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode_rice, encode_rice_as)

BF_INLINE bf_status encode_golomb_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                                     size_t capacity, size_t *size, bool wide) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    bit_writer writer = start_writing(out, capacity);
    divisor by = best_divisor(shape, values, wide);
    put_delta(&writer, by.value);
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t gap = gap_at(values, i, shape.strict, wide), whole = quotient(gap, by, wide);
        bit_field rest = minimal_field(by.remainders, gap - whole * by.value);
        put_code(&writer, whole, rest.value, rest.length);
    }
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode_golomb, encode_golomb_as)

/* Leaves `following` bits in the window, unless they are more than a short field. */
BF_INLINE uint64_t get_quotient(bit_reader *reader, unsigned following) {
    uint64_t ones = get_unary(reader);
    if (UNLIKELY(reader->window_bits < following)) refill(reader);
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
    uint64_t by = get_delta(&reader, &cursor.invalid);
    if (by - 1 > cursor.max_value) return BF_CORRUPT;
    minimal_code remainders = minimal_code_upto(by - 1);
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t whole = get_quotient(&reader, remainders.long_length) * by;
        set_value(values, i, add_gap(&cursor, whole + take_minimal(&reader, remainders, wide)), wide);
    }
    return cursor.invalid ? BF_CORRUPT : finish_reading(&reader);
}
DECODER_FOR_BOTH_TYPES(decode_golomb, decode_golomb_as)

const bf_method bf_rice = {
    .name = "rice",
    .summary = "each gap's high bits in unary and its low bits as they are",
    .family = FAMILY_BITS,
    .has_stable_bytes = true,
    .max_size = max_size,
    .encode = encode_rice,
    .decode = decode_rice,
};

const bf_method bf_golomb = {
    .name = "golomb",
    .summary = "each gap's quotient in unary and its remainder in a minimal code",
    .family = FAMILY_BITS,
    .has_stable_bytes = true,
    .max_size = max_size,
    .encode = encode_golomb,
    .decode = decode_golomb,
};
