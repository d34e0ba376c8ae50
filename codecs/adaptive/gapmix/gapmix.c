/* gapmix, a codec of this project's own design: a range coder over the gaps of a list. docs/gapmix.md
 * specifies the format.
 *
 * A list of one value is stored as that value's significant bytes, at least one, little-endian. For a longer
 * list the encoder tries three methods and keeps the smallest stream:
 *
 *   first bit 1   the stream of `interpolative` follows
 *   first bit 0   the range coder, whose first decision selects uniform_model.h or adaptive_model.h */
#include "codecs/adaptive/gapmix/adaptive_model.h"
#include "codecs/adaptive/gapmix/uniform_model.h"
#include "codecs/io/bytes.h"
#include "codecs/partitions/interpolative.h"

/* Returns the probability, in units of 2^-32, with which the first decision selects the adaptive model. It is
 * 1/4, except for the shortest lists. For those it is 1/64, because the uniform model would miss their floor
 * if the decision cost it a larger fraction of a bit. */
static uint32_t probability_of_adaptive(bf_shape shape) {
    return UINT32_C(1) << (shape.count < 4 ? 26 : 30);
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 1 + bf_interpolative_max_size(shape);
}

/* Codes all the gaps of a list with the adaptive model, which needs `tables`, or with the uniform model. An
 * encoder passes the list as `values` and NULL as `out`. A decoder passes its output array as both. Returns
 * false if a decoded gap would take a value beyond the width. */
BF_INLINE bool code_gaps(range_coder *coder, bf_shape shape, const void *values, void *out,
                         adaptive_tables *tables, bool adaptive, bool wide, bool decoding) {
    adaptive_model model = adaptive ? start_adaptive_model(tables, shape) : (adaptive_model){0};
    uniform_model uniform = {0};
    uint64_t step = shape.strict, slack = slack_of(shape);
    uint64_t least = 0; /* the smallest possible next value */
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t gap = decoding ? 0 : value_at(values, i, wide) - least;
        if (slack > 0)
            gap = adaptive ? code_adaptive_gap(coder, &model, values, i, step, slack, gap, wide, decoding)
                           : code_uniform_gap(coder, &uniform, slack, shape.count - i, gap, decoding);
        if (gap > slack) return false;
        if (decoding) set_value(out, i, least + gap, wide);
        slack -= gap;
        least += gap + step;
    }
    return true;
}

/* Range-codes a valid list with one of the two models. Returns the stream's size, even if it did not fit. */
BF_INLINE size_t encode_with_model(adaptive_tables *tables, bool adaptive, bf_shape shape, const void *values,
                                   uint8_t *out, size_t capacity, bool wide) {
    range_coder coder = start_range_encoder(out, capacity);
    code_bit(&coder, probability_of_adaptive(shape), adaptive, false);
    code_gaps(&coder, shape, values, NULL, tables, adaptive, wide, false);
    return finish_range_encoder(&coder);
}

/* Writes the adaptive stream, measures the other two methods by giving them a capacity of 0, and overwrites
 * the stream if one of them is no larger. A tie thus goes to the faster method. Measuring `interpolative`
 * also validates the list. */
BF_INLINE bf_status encode_as(adaptive_tables *tables, const bf_codec *codec, bf_shape shape,
                              const void *values, uint8_t *out, size_t capacity, size_t *size, bool wide) {
    size_t interpolative_size;
    if (bf_interpolative_encode(codec->kernels, 1, shape, values, out, 0, &interpolative_size) ==
        BF_BAD_ARGUMENT)
        return BF_BAD_ARGUMENT;
    if (shape.count == 1) return encode_lone_value(shape, values, out, capacity, size);
    *size = encode_with_model(tables, true, shape, values, out, capacity, wide);
    size_t uniform_size = encode_with_model(NULL, false, shape, values, out, 0, wide);
    if (interpolative_size <= MIN(*size, uniform_size))
        return bf_interpolative_encode(codec->kernels, 1, shape, values, out, capacity, size);
    if (uniform_size <= *size) *size = encode_with_model(NULL, false, shape, values, out, capacity, wide);
    return *size <= capacity ? BF_OK : BF_NO_SPACE;
}
FOR_EVERY_CPU(bf_status, encode, return BY_TYPE(encode_as, tables, ENCODER_ARGUMENTS),
              adaptive_tables *restrict tables, ENCODER_PARAMETERS)

/* The tables are declared outside FOR_EVERY_CPU, so that the stack has only one copy of them. */
static bf_status encode(ENCODER_PARAMETERS) {
    adaptive_tables tables;
    return CALL_FOR_CPU(codec->kernels, encode, &tables, ENCODER_ARGUMENTS);
}

BF_INLINE bf_status decode_as(adaptive_tables *tables, const bf_codec *codec, bf_shape shape,
                              const uint8_t *in, size_t size, void *values, bool wide) {
    if (shape.count == 1) return get_lone_value(shape, in, size, values);
    if (size > 0 && in[0] >> 7) return bf_interpolative_decode(codec->kernels, 1, shape, in, size, values);

    range_coder coder = start_range_decoder(in, size);
    bool is_valid = code_bit(&coder, probability_of_adaptive(shape), false, true)
                        ? code_gaps(&coder, shape, values, values, tables, true, wide, true)
                        : code_gaps(&coder, shape, values, values, NULL, false, wide, true);
    return is_valid ? finish_range_decoder(&coder) : BF_CORRUPT;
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
