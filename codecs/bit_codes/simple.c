/* simple: Vicente Romero, "A simple way to compress a sorted list of integers" (2018).
 *
 * A flag bit (1 if the list descends), then the values from largest to smallest: the first in W bits, each
 * next in bitlen(the one before) bits. With flag=0 there is no flag, and the list comes back ascending. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"

enum { FLAG };

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return whole_bytes(codec->settings.value[FLAG] + shape.count * shape.width);
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    bit_writer writer = start_writing(out, capacity);
    bool descends = value_at(values, 0, wide) > value_at(values, shape.count - 1, wide);
    if (codec->settings.value[FLAG]) put_bits(&writer, descends, 1);

    uint64_t above = top_of(shape.width);
    size_t index = descends ? 0 : shape.count - 1, stride = descends ? 1 : SIZE_MAX;
    for (size_t i = 0; i < shape.count; i++, index += stride) {
        uint64_t value = value_at(values, index, wide);
        if (UNLIKELY(value >= above) && (value > above || (shape.strict && i > 0))) return BF_BAD_ARGUMENT;
        put_long_bits(&writer, value, bitlen(above));
        above = value;
    }
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    bit_reader reader = start_reading(in, size);
    bool descends = codec->settings.value[FLAG] && get_bits(&reader, 1);

    size_t index = descends ? 0 : shape.count - 1, stride = descends ? 1 : SIZE_MAX;
    unsigned length = shape.width;
    for (size_t i = 0; i < shape.count; i++, index += stride) {
        uint64_t value = get_long_bits(&reader, length);
        set_value(values, index, value, wide);
        length = bitlen(value);
    }
    return finish_reading(&reader);
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    if (codec->settings.value[FLAG]) read_field(fields, "descending", 1);
    unsigned length = shape.width;
    for (size_t i = 0; i < shape.count; i++) length = bitlen(read_field(fields, "value", length));
}

const bf_method bf_simple = {
    .name = "simple",
    .summary = "largest first, each value in as many bits as the one before needs",
    .family = FAMILY_BITS,
    .has_stable_bytes = true,
    .parameters = {{"flag", 0, 1, 1, "store whether the list descends"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
