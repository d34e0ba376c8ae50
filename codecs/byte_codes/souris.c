/* souris: each gap, or with raw=1 each value, in the format of souris.h. */
#include "codecs/byte_codes/souris.h"

#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "codecs/io/gaps.h"

enum { RAW, SMALL };

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return shape.count * (1 + whole_bytes(shape.width));
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    unsigned threshold = souris_threshold(shape.width, codec->settings.value[SMALL]);
    gap_cursor cursor = start_gaps(shape, codec->settings.value[RAW]);
    size_t at = 0;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t x = take_gap(&cursor, values, i, wide), is_long = -(uint64_t)(x > threshold);
        size_t length = whole_bytes(bitlen(x)) & is_long;
        if (LIKELY(at < capacity)) {
            out[at] = (uint8_t)(MIN(x, threshold) + length);
            store_le_upto(out + at + 1, capacity - at - 1, x);
        }
        at += 1 + length;
    }
    *size = at;
    return cursor.invalid ? BF_BAD_ARGUMENT : at > capacity ? BF_NO_SPACE : BF_OK;
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    unsigned threshold = souris_threshold(shape.width, codec->settings.value[SMALL]);
    gap_cursor cursor = start_gaps(shape, codec->settings.value[RAW]);
    size_t at = 0;
    for (size_t i = 0; i < shape.count; i++) {
        if (at >= size) return BF_CORRUPT;
        unsigned first = in[at++], length = MAX(first, threshold) - threshold;
        if (length > whole_bytes(shape.width)) return BF_CORRUPT;
        uint64_t is_long = -(uint64_t)(length > 0);
        uint64_t rest = load_le_upto(in + at, size - at) & UINT64_MAX >> (-(8 * length) & 63);
        set_value(values, i, add_gap(&cursor, (rest & is_long) | (first & ~is_long)), wide);
        at += length;
    }
    return cursor.invalid || at != size ? BF_CORRUPT : BF_OK;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    unsigned threshold = souris_threshold(shape.width, codec->settings.value[SMALL]);
    const char *label = codec->settings.value[RAW] ? "value" : "gap";
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t first = get_bits(&fields->reader, 8);
        fields->depth = 0;
        if (first <= threshold) {
            name_field(fields, label, first);
            continue;
        }
        name_field(fields, "bytes", first - threshold);
        fields->depth = 1;
        read_little_endian_field(fields, label, first - threshold);
    }
}

const bf_method bf_souris = {
    .name = "souris",
    .summary = "a small gap in one byte, any other as a length and its bytes",
    .family = FAMILY_BYTES,
    .has_stable_bytes = true,
    .parameters = {RAW_PARAMETER, {"small", 0, 1, 1, "small numbers take one byte"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
