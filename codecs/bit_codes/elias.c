/* unary, gamma and delta: Peter Elias's codes for x >= 1 (1975). With k = floor(log2 x):
 *
 *   unary  x - 1 ones, then a zero
 *   gamma  unary(k + 1), then the low k bits of x
 *   delta  gamma(k + 1), then the low k bits of x
 *
 * A list is the codes of gap + 1, or with raw=1 of the values. Here x = 0 stands for 2^64. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "codecs/io/gaps.h"
#include "codecs/io/integer_codes.h"

enum { RAW };
typedef enum { UNARY, GAMMA, DELTA } code;

extern const bf_method bf_unary, bf_gamma, bf_delta;

static code code_of(const bf_codec *codec) {
    return codec->method == &bf_unary ? UNARY : codec->method == &bf_gamma ? GAMMA : DELTA;
}

static size_t unary_limit(bf_shape shape) {
    return 8 * whole_bytes(shape.count * shape.width) + 4096;
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    switch (code_of(codec)) {
    case UNARY: return unary_limit(shape);
    case GAMMA: return whole_bytes(shape.count * (2 * shape.width + 1));
    default: return whole_bytes(shape.count * (shape.width + 13));
    }
}

/* Unary codes can be endless, so their length is settled before any is written. */
static bf_status check_unary(bf_shape shape, const void *values, bool raw) {
    gap_cursor cursor = start_gaps(shape, raw);
    uint128 bits = raw ? 0 : shape.count;
    for (size_t i = 0; i < shape.count; i++) bits += take_gap(&cursor, values, i, is_wide(shape.width));
    if (cursor.invalid) return BF_BAD_ARGUMENT;
    return bits > 8 * (uint128)unary_limit(shape) ? BF_UNSUPPORTED : BF_OK;
}

BF_INLINE bf_status put_codes(bf_shape shape, const void *values, bit_writer writer, size_t *size, code kind,
                              bool raw, bool wide) {
    gap_cursor cursor = start_gaps(shape, raw);
    bool has_zero = false;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t x = take_gap(&cursor, values, i, wide) + !raw;
        if (raw && x == 0)
            has_zero = true;
        else if (kind == UNARY)
            put_unary(&writer, x - 1);
        else if (kind == GAMMA)
            put_gamma(&writer, x);
        else
            put_delta(&writer, x);
    }
    if (cursor.invalid) return BF_BAD_ARGUMENT;
    return has_zero ? BF_UNSUPPORTED : finish_writing(&writer, size);
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    bit_writer writer = start_writing(out, capacity);
    bool raw = codec->settings.value[RAW];
    code kind = code_of(codec);
    bf_status status = kind == UNARY ? check_unary(shape, values, raw) : BF_OK;
    if (status != BF_OK) return status;
    if (raw || kind == UNARY) return put_codes(shape, values, writer, size, kind, raw, wide);
    return kind == GAMMA ? put_codes(shape, values, writer, size, GAMMA, false, wide)
                         : put_codes(shape, values, writer, size, DELTA, false, wide);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE bf_status get_codes(bf_shape shape, bit_reader reader, void *values, code kind, bool raw,
                              bool wide) {
    gap_cursor cursor = start_gaps(shape, raw);
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t x = kind == UNARY   ? get_unary(&reader) + 1
                     : kind == GAMMA ? get_gamma(&reader, &cursor.invalid)
                                     : get_delta(&reader, &cursor.invalid);
        set_value(values, i, add_gap(&cursor, x - !raw), wide);
    }
    return cursor.invalid ? BF_CORRUPT : finish_reading(&reader);
}

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    bit_reader reader = start_reading(in, size);
    if (codec->settings.value[RAW]) return get_codes(shape, reader, values, code_of(codec), true, wide);
    switch (code_of(codec)) {
    case UNARY: return get_codes(shape, reader, values, UNARY, false, wide);
    case GAMMA: return get_codes(shape, reader, values, GAMMA, false, wide);
    default: return get_codes(shape, reader, values, DELTA, false, wide);
    }
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    bool raw = codec->settings.value[RAW], damaged = false;
    const char *label = raw ? "value" : "gap";
    for (size_t i = 0; i < shape.count; i++) {
        if (code_of(codec) == UNARY) {
            name_field(fields, label, get_unary(&fields->reader) + raw);
            continue;
        }
        uint64_t k =
            code_of(codec) == GAMMA ? get_unary(&fields->reader) : get_gamma(&fields->reader, &damaged) - 1;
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
    .summary = "each gap as that many ones and a zero",
    .limit = "the stream would be over 8 times the raw size, or raw=1 met a zero",
    ELIAS_METHOD,
};

const bf_method bf_gamma = {
    .name = "gamma",
    .summary = "each gap's length in unary, then its bits",
    .limit = "raw=1 has no code for zero",
    ELIAS_METHOD,
};

const bf_method bf_delta = {
    .name = "delta",
    .summary = "each gap's length in gamma, then its bits",
    .limit = "raw=1 has no code for zero",
    ELIAS_METHOD,
};
