/* unary, gamma and delta: Peter Elias's codes for a number x >= 1 (1975). With k = floor(log2 x):
 *
 *   unary  x - 1 ones, then a zero                       5 is 11110
 *   gamma  the unary code of k + 1, then x's low k bits  5 is 110 01
 *   delta  the gamma code of k + 1, then x's low k bits  5 is 101 01
 *
 * A stream is the code of gap + 1 for each gap. With raw=1 it is the code of each value, so a list that
 * contains 0 is unsupported. A 64-bit gap plus 1 may wrap around to 0, which the gamma and delta codes take
 * as 2^64. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "codecs/io/gaps.h"
#include "codecs/io/integer_codes.h"

enum { ELIAS_RAW }; /* the parameter's index */
typedef enum { ELIAS_UNARY, ELIAS_GAMMA, ELIAS_DELTA } elias_kind;

extern const bf_method bf_unary, bf_gamma, bf_delta;

static elias_kind elias_kind_of(const bf_codec *codec) {
    return codec->method == &bf_unary ? ELIAS_UNARY : codec->method == &bf_gamma ? ELIAS_GAMMA : ELIAS_DELTA;
}

/* Returns the size above which unary declines a list: 8 times the raw size, plus 4096 bytes for short
 * lists. */
static size_t max_unary_size(bf_shape shape) {
    return 8 * whole_bytes(shape.count * shape.width) + 4096;
}

/* The largest number is 2^W, for values of W bits. Its gamma code has 2W + 1 bits. Its delta code has W bits
 * after the gamma code of W + 1 <= 65, which has at most 13. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    switch (elias_kind_of(codec)) {
    case ELIAS_UNARY: return max_unary_size(shape);
    case ELIAS_GAMMA: return whole_bytes(shape.count * (2 * shape.width + 1));
    default: return whole_bytes(shape.count * (shape.width + 13));
    }
}

/* A single unary code can have 2^64 bits, so the encoder adds up the lengths before it writes any. Returns
 * BF_UNSUPPORTED if the stream would be too long, and BF_BAD_ARGUMENT if the list is invalid. */
static bf_status check_unary_size(bf_shape shape, const void *values, bool raw) {
    gap_cursor cursor = start_gaps(shape, raw);
    uint128 bits = raw ? 0 : shape.count;
    for (size_t i = 0; i < shape.count; i++) bits += take_gap(&cursor, values, i, is_wide(shape.width));
    if (cursor.invalid) return BF_BAD_ARGUMENT;
    return bits > 8 * (uint128)max_unary_size(shape) ? BF_UNSUPPORTED : BF_OK;
}

/* Writes the whole stream. Where `kind` and `raw` are constants, the inlined loop tests neither. */
BF_INLINE bf_status put_codes(bf_shape shape, const void *values, bit_writer writer, size_t *size,
                              elias_kind kind, bool raw, bool wide) {
    gap_cursor cursor = start_gaps(shape, raw);
    bool has_zero = false;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t x = take_gap(&cursor, values, i, wide) + !raw;
        if (raw && x == 0)
            has_zero = true;
        else if (kind == ELIAS_UNARY)
            put_unary(&writer, x - 1);
        else if (kind == ELIAS_GAMMA)
            put_gamma(&writer, x);
        else
            put_delta(&writer, x);
    }
    if (cursor.invalid) return BF_BAD_ARGUMENT;
    return has_zero ? BF_UNSUPPORTED : finish_writing(&writer, size);
}

/* Only gamma and delta of gaps get loops of their own. The rarely used cases share one loop. */
BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    bit_writer writer = start_writing(out, capacity);
    bool raw = codec->settings.value[ELIAS_RAW];
    elias_kind kind = elias_kind_of(codec);
    bf_status status = kind == ELIAS_UNARY ? check_unary_size(shape, values, raw) : BF_OK;
    if (status != BF_OK) return status;
    if (raw || kind == ELIAS_UNARY) return put_codes(shape, values, writer, size, kind, raw, wide);
    return kind == ELIAS_GAMMA ? put_codes(shape, values, writer, size, ELIAS_GAMMA, false, wide)
                               : put_codes(shape, values, writer, size, ELIAS_DELTA, false, wide);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* Reads the whole stream. A code of a number above 2^64 marks the cursor invalid. */
BF_INLINE bf_status get_codes(bf_shape shape, bit_reader reader, void *values, elias_kind kind, bool raw,
                              bool wide) {
    gap_cursor cursor = start_gaps(shape, raw);
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t x = kind == ELIAS_UNARY   ? get_unary(&reader) + 1
                     : kind == ELIAS_GAMMA ? get_gamma(&reader, &cursor.invalid)
                                           : get_delta(&reader, &cursor.invalid);
        set_value(values, i, add_gap(&cursor, x - !raw), wide);
    }
    return cursor.invalid ? BF_CORRUPT : finish_reading(&reader);
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    bit_reader reader = start_reading(in, size);
    if (codec->settings.value[ELIAS_RAW])
        return get_codes(shape, reader, values, elias_kind_of(codec), true, wide);
    switch (elias_kind_of(codec)) {
    case ELIAS_UNARY: return get_codes(shape, reader, values, ELIAS_UNARY, false, wide);
    case ELIAS_GAMMA: return get_codes(shape, reader, values, ELIAS_GAMMA, false, wide);
    default: return get_codes(shape, reader, values, ELIAS_DELTA, false, wide);
    }
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

/* Shows a gamma or delta code as two fields: k as "length", and under it the low k bits. With k = 0 there are
 * no low bits, and the code is one field. */
static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    bool raw = codec->settings.value[ELIAS_RAW], damaged = false;
    const char *label = raw ? "value" : "gap";
    for (size_t i = 0; i < shape.count; i++) {
        if (elias_kind_of(codec) == ELIAS_UNARY) {
            name_field(fields, label, get_unary(&fields->reader) + raw);
            continue;
        }
        uint64_t k = elias_kind_of(codec) == ELIAS_GAMMA ? get_unary(&fields->reader)
                                                         : get_gamma(&fields->reader, &damaged) - 1;
        fields->depth = 0;
        if (k > 0) {
            name_field(fields, "length", k);
            fields->depth = 1;
        }
        name_field(fields, label, get_below_leading_one(&fields->reader, k, &damaged) - !raw);
    }
}

#define ELIAS_METHOD                                                                                      \
    .family = FAMILY_BITS, .has_stable_bytes = true, .parameters = {RAW_PARAMETER}, .max_size = max_size, \
    .encode = encode, .decode = decode, .describe = describe

const bf_method bf_unary = {
    .name = "unary",
    .summary = "unary code: a gap of n is n one bits and a zero bit",
    .limit = "the stream would be over 8 times the raw size, or a value is zero with raw=1",
    ELIAS_METHOD,
};

const bf_method bf_gamma = {
    .name = "gamma",
    .summary = "Elias gamma code: each gap's bit length in unary, then its bits",
    .limit = "with raw=1 there is no code for the value zero",
    ELIAS_METHOD,
};

const bf_method bf_delta = {
    .name = "delta",
    .summary = "Elias delta code: each gap's bit length in the gamma code, then its bits",
    .limit = "with raw=1 there is no code for the value zero",
    ELIAS_METHOD,
};
