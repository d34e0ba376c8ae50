/* gapmix: a range coder over gaps. docs/gapmix.md has the whole format.
 *
 * A list of one value is that value's significant bytes, at least one, little-endian. Any other takes the
 * smallest of three methods: a 1 bit and interpolative's stream; or the range coder, whose first bit is 0,
 * with the model of uniform_model.h or that of adaptive_model.h. */
#include "codecs/adaptive/gapmix/adaptive_model.h"
#include "codecs/adaptive/gapmix/uniform_model.h"
#include "codecs/io/bytes.h"
#include "codecs/partitions/interpolative.h"

/* 1 in 4; but 1 in 64 for the shortest lists, whose floor leaves no fraction of a bit to spare. */
static uint32_t chance_of_adaptive(bf_shape shape) {
    return UINT32_C(1) << (shape.count < 4 ? 26 : 30);
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 1 + bf_interpolative_max_size(shape);
}

/* `values` is read when encoding, and is `out` when decoding. False for a gap that passes the width. */
BF_INLINE bool code_gaps(range_coder *coder, bf_shape shape, const void *values, void *out,
                         adaptive_tables *tables, bool adaptive, bool wide, bool decoding) {
    adaptive_model model = adaptive ? start_adaptive(tables, shape) : (adaptive_model){0};
    uniform_model uniform = {0};
    uint64_t step = shape.strict, next = 0, slack = top_of(shape.width) - (shape.count - 1) * step;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t gap = decoding ? 0 : value_at(values, i, wide) - next;
        if (slack > 0)
            gap = adaptive ? code_adaptive_gap(coder, &model, values, i, step, slack, gap, wide, decoding)
                           : code_uniform_gap(coder, &uniform, slack, shape.count - i, gap, decoding);
        if (gap > slack) return false;
        if (decoding) set_value(out, i, next + gap, wide);
        slack -= gap;
        next += gap + step;
    }
    return true;
}

/* Returns the size, whether or not it fits. */
BF_INLINE size_t encode_with(adaptive_tables *tables, bool adaptive, bf_shape shape, const void *values,
                             uint8_t *out, size_t capacity, bool wide) {
    range_coder coder = start_encoding(out, capacity);
    code_bit(&coder, chance_of_adaptive(shape), adaptive, false);
    code_gaps(&coder, shape, values, NULL, tables, adaptive, wide, false);
    return finish_encoding(&coder);
}

/* A method is sized by giving it no room. A tie goes to the faster. */
BF_INLINE bf_status encode_as(adaptive_tables *tables, const bf_codec *codec, bf_shape shape,
                              const void *values, uint8_t *out, size_t capacity, size_t *size, bool wide) {
    size_t interpolated;
    if (bf_interpolative_encode(codec->kernels, 1, shape, values, out, 0, &interpolated) == BF_BAD_ARGUMENT)
        return BF_BAD_ARGUMENT;
    if (shape.count == 1) return encode_lone_value(shape, values, out, capacity, size);
    *size = encode_with(tables, true, shape, values, out, capacity, wide);
    size_t uniform = encode_with(NULL, false, shape, values, out, 0, wide);
    if (interpolated <= MIN(*size, uniform))
        return bf_interpolative_encode(codec->kernels, 1, shape, values, out, capacity, size);
    if (uniform <= *size) *size = encode_with(NULL, false, shape, values, out, capacity, wide);
    return *size <= capacity ? BF_OK : BF_NO_SPACE;
}
FOR_EVERY_CPU(bf_status, encode, return BY_TYPE(encode_as, tables, ENCODER_ARGUMENTS),
              adaptive_tables *restrict tables, ENCODER_PARAMETERS)

static bf_status encode(ENCODER_PARAMETERS) {
    adaptive_tables tables;
    return CALL_FOR_CPU(codec->kernels, encode, &tables, ENCODER_ARGUMENTS);
}

BF_INLINE bf_status decode_as(adaptive_tables *tables, const bf_codec *codec, bf_shape shape,
                              const uint8_t *in, size_t size, void *values, bool wide) {
    if (shape.count == 1) return get_lone_value(shape, in, size, values);
    if (size > 0 && in[0] >> 7) return bf_interpolative_decode(codec->kernels, 1, shape, in, size, values);

    range_coder coder = start_decoding(in, size);
    bool fits = code_bit(&coder, chance_of_adaptive(shape), false, true)
                    ? code_gaps(&coder, shape, values, values, tables, true, wide, true)
                    : code_gaps(&coder, shape, values, values, NULL, false, wide, true);
    return fits ? finish_decoding(&coder) : BF_CORRUPT;
}
FOR_EVERY_CPU(bf_status, decode, return BY_TYPE(decode_as, tables, DECODER_ARGUMENTS),
              adaptive_tables *restrict tables, DECODER_PARAMETERS)

static bf_status decode(DECODER_PARAMETERS) {
    adaptive_tables tables;
    return CALL_FOR_CPU(codec->kernels, decode, &tables, DECODER_ARGUMENTS);
}

const bf_method bf_gapmix = {
    .name = "gapmix",
    .summary = "a range coder over gaps with a model that learns",
    .family = FAMILY_ADAPTIVE,
    .has_stable_bytes = true,
    .has_large_tables = true,
    .presets = {{.spec = "gapmix", .uses = PRESET_PACK_SMALLEST, .speed_rank = 60}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
