/* streamvbyte: Lemire, Kurz and Rupp, "Stream VByte" (2018), over plain differences from 0.
 *
 * First a 2-bit code for each difference, four to a byte from the low end: its bytes less one. Then those 1
 * to 4 bytes of each, little-endian. */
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
    size_t control = control_size(shape);
    if (is_wide(shape.width))
        return bf_list_is_valid(codec->kernels, shape, values) ? BF_UNSUPPORTED : BF_BAD_ARGUMENT;
    if (value_at(values, shape.count - 1, false) > top_of(shape.width)) return BF_BAD_ARGUMENT;
    if (capacity < control) return BF_NO_SPACE;
    size_t data = codec->kernels->put_stream_vbyte(values, shape.count, shape.strict, out, out + control,
                                                   capacity - control);
    *size = control + data;
    return data == 0 ? BF_BAD_ARGUMENT : *size > capacity ? BF_NO_SPACE : BF_OK;
}

static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    size_t control = control_size(shape);
    if (is_wide(shape.width) || size < control) return BF_CORRUPT;
    return control + codec->kernels->get_stream_vbyte(in, in + control, size - control, shape.count,
                                                      values) ==
                   size
               ? BF_OK
               : BF_CORRUPT;
}

const bf_method bf_streamvbyte = {
    .name = "streamvbyte",
    .summary = "1 to 4 bytes a difference, with the lengths in a stream of their own",
    .family = FAMILY_BYTES,
    .has_stable_bytes = true,
    .limit = "the format holds values of at most 32 bits",
    .runs_on_kernels = true,
    .presets = {{.spec = "streamvbyte", .uses = PRESET_WELL_KNOWN}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
