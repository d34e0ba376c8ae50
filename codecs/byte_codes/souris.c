/* souris: each gap, or with raw=1 each value, in the Souris engine's integer format, which souris.h
 * describes.
 *
 * One-byte and longer numbers often alternate unpredictably, so both loops select with a mask and do not
 * branch. `long_mask` is all ones for a number above the threshold, and 0 otherwise. */
#include "codecs/byte_codes/souris.h"

#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "codecs/io/gaps.h"

enum { SOURIS_RAW, SOURIS_SMALL }; /* the parameters' indexes */

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return shape.count * (1 + whole_bytes(shape.width));
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    unsigned threshold = souris_threshold(shape.width, codec->settings.value[SOURIS_SMALL]);
    gap_cursor cursor = start_gaps(shape, codec->settings.value[SOURIS_RAW]);
    size_t offset = 0;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t number = take_gap(&cursor, values, i, wide), long_mask = -(uint64_t)(number > threshold);
        size_t length = whole_bytes(bitlen(number)) & long_mask;
        if (LIKELY(offset < capacity)) {
            out[offset] = (uint8_t)(MIN(number, threshold) + length);
            /* Stores up to 8 bytes whatever the length. The next number overwrites the surplus. */
            store_le_upto(out + offset + 1, capacity - offset - 1, number);
        }
        offset += 1 + length;
    }
    *size = offset;
    return cursor.invalid ? BF_BAD_ARGUMENT : offset > capacity ? BF_NO_SPACE : BF_OK;
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    unsigned threshold = souris_threshold(shape.width, codec->settings.value[SOURIS_SMALL]);
    gap_cursor cursor = start_gaps(shape, codec->settings.value[SOURIS_RAW]);
    size_t offset = 0;
    for (size_t i = 0; i < shape.count; i++) {
        if (offset >= size) return BF_CORRUPT;
        unsigned first_byte = in[offset++], length = MAX(first_byte, threshold) - threshold;
        if (length > whole_bytes(shape.width)) return BF_CORRUPT;
        uint64_t long_mask = -(uint64_t)(length > 0);
        uint64_t long_number = load_le_upto(in + offset, size - offset) & UINT64_MAX >> (-(8 * length) & 63);
        set_value(values, i, add_gap(&cursor, (long_number & long_mask) | (first_byte & ~long_mask)), wide);
        offset += length;
    }
    return cursor.invalid || offset != size ? BF_CORRUPT : BF_OK;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    unsigned threshold = souris_threshold(shape.width, codec->settings.value[SOURIS_SMALL]);
    const char *label = codec->settings.value[SOURIS_RAW] ? "value" : "gap";
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t first_byte = get_bits(&fields->reader, 8);
        fields->depth = 0;
        if (first_byte <= threshold) {
            name_field(fields, label, first_byte);
            continue;
        }
        name_field(fields, "bytes", first_byte - threshold);
        fields->depth = 1;
        read_little_endian_field(fields, label, first_byte - threshold);
    }
}

const bf_method bf_souris = {
    .name = "souris",
    .summary = "a small gap in one byte, a larger gap as a length byte and its significant bytes",
    .family = FAMILY_BYTES,
    .has_stable_bytes = true,
    .parameters = {RAW_PARAMETER, {"small", 0, 1, 1, "store small numbers in one byte, without a length"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
