/* streamvbyte: Lemire, Kurz and Rupp, "Stream VByte" (2018), for values of up to 32 bits.
 *
 * The numbers stored are the plain differences between neighbours, and the first value's difference from 0.
 * Each takes 1 to 4 bytes. The stream starts with *control bytes*, which have a 2-bit code for each
 * difference, four per byte from the low end. A code is the difference's size in bytes minus one. The *data*
 * follows: the bytes of each difference, little-endian. The list 5 305 is the control byte 04 and the data 05
 * 2C 01.
 *
 * Because the sizes are stored apart, a vector kernel can decode four differences with one shuffle. */
#include "codecs/codec.h"

static size_t control_size(bf_shape shape) {
    return (shape.count + 3) / 4;
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return control_size(shape) + 4 * shape.count;
}

static bf_status encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                        size_t capacity, size_t *size) {
    size_t control_bytes = control_size(shape);
    if (is_wide(shape.width))
        return bf_list_is_valid(codec->kernels, shape, values) ? BF_UNSUPPORTED : BF_BAD_ARGUMENT;
    if (value_at(values, shape.count - 1, false) > top_of(shape.width)) return BF_BAD_ARGUMENT;
    if (capacity < control_bytes) return BF_NO_SPACE;
    size_t data_bytes = codec->kernels->put_stream_vbyte(values, shape.count, shape.strict, out,
                                                         out + control_bytes, capacity - control_bytes);
    *size = control_bytes + data_bytes;
    /* The kernel returns 0 if the values are out of order. */
    return data_bytes == 0 ? BF_BAD_ARGUMENT : *size > capacity ? BF_NO_SPACE : BF_OK;
}

static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    size_t control_bytes = control_size(shape);
    if (is_wide(shape.width) || size < control_bytes) return BF_CORRUPT;
    size_t data_bytes =
        codec->kernels->get_stream_vbyte(in, in + control_bytes, size - control_bytes, shape.count, values);
    return control_bytes + data_bytes == size ? BF_OK : BF_CORRUPT;
}

const bf_method bf_streamvbyte = {
    .name = "streamvbyte",
    .summary = "Stream VByte: 1 to 4 bytes per difference, with the lengths stored separately",
    .family = FAMILY_BYTES,
    .has_stable_bytes = true,
    .limit = "the format holds values of at most 32 bits",
    .runs_on_kernels = true,
    .presets = {{.spec = "streamvbyte", .uses = PRESET_WELL_KNOWN}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
