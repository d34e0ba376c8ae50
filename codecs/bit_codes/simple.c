/* simple: Vicente Romero, "A simple way to compress a sorted list of integers" (2018).
 *
 * The values are stored from the largest to the smallest. The first takes the list's full width. No later
 * value is larger than the one before it, so each takes only bitlen(the previous value) bits. At a width of
 * 8, the list 3 9 25 is 00011001 01001 0011.
 *
 * The list may ascend or descend, and the stream starts with a flag bit that is 1 if it descends. With flag=0
 * there is no such bit, and the list always decodes in ascending order. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"

enum { SIMPLE_FLAG }; /* the parameter's index */

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return whole_bytes(codec->settings.value[SIMPLE_FLAG] + shape.count * shape.width);
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    bit_writer writer = start_writing(out, capacity);
    bool descends = value_at(values, 0, wide) > value_at(values, shape.count - 1, wide);
    if (codec->settings.value[SIMPLE_FLAG]) put_bits(&writer, descends, 1);

    uint64_t previous = top_of(shape.width);
    /* Start at the largest value. Adding SIZE_MAX to an index subtracts 1. */
    size_t index = descends ? 0 : shape.count - 1, stride = descends ? 1 : SIZE_MAX;
    for (size_t i = 0; i < shape.count; i++, index += stride) {
        uint64_t value = value_at(values, index, wide);
        if (UNLIKELY(value >= previous) && (value > previous || (shape.strict && i > 0)))
            return BF_BAD_ARGUMENT;
        put_long_bits(&writer, value, bitlen(previous));
        previous = value;
    }
    return finish_writing(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

BF_INLINE bf_status decode_as(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                              void *values, bool wide) {
    bit_reader reader = start_reading(in, size);
    bool descends = codec->settings.value[SIMPLE_FLAG] && get_bits(&reader, 1);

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
    if (codec->settings.value[SIMPLE_FLAG]) read_field(fields, "descending", 1);
    unsigned length = shape.width;
    for (size_t i = 0; i < shape.count; i++) length = bitlen(read_field(fields, "value", length));
}

const bf_method bf_simple = {
    .name = "simple",
    .summary = "values from the largest down, each in the bit length of the previous value",
    .family = FAMILY_BITS,
    .has_stable_bytes = true,
    .parameters = {{"flag", 0, 1, 1, "store a bit that says whether the list descends"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
};
