#include "codecs/adaptive/gapmix2/coded_lists.h"

#include "codecs/adaptive/gapmix2/floor_size.h"
#include "codecs/adaptive/gapmix2/free_ending.h"
#include "codecs/adaptive/gapmix2/gap_chains.h"
#include "codecs/adaptive/gapmix2/tags.h"

/* In a longer list the few bits are better spent on an ending that shows damage. */
enum { LONGEST_WITH_FREE_ENDING = 32 };

#define CHANCE_OF_SPREAD (UINT32_C(1) << 30)

/* The interval starts as the streams that no other method's tag claims. */
BF_INLINE range_coder after_tags(range_coder coder, bool decoding) {
    uint64_t start = (uint64_t)RANGE_CODED_TAG << 56;
    coder.low += decoding ? -start : start;
    coder.range = -start;
    return coder;
}

/* ---- Uniform ---- */

/* A stream that happens to be shorter than the floor is padded with zeros. */
BF_INLINE bf_status encode_uniform_as(ENCODER_PARAMETERS, bool wide) {
    (void)codec;
    size_t least = floor_size(shape);
    if (capacity < least) return BF_NO_SPACE;
    range_coder coder = after_tags(start_encoding(out, capacity), false);
    code_uniform_chain(&coder, values, NULL, 0, shape.count, 0, shape.strict, slack_of(shape), wide, false);
    *size = finish_encoding(&coder);
    while (*size < least) out[(*size)++] = 0;
    return *size <= capacity ? BF_OK : BF_NO_SPACE;
}
ENCODER_FOR_BOTH_TYPES(encode_uniform, encode_uniform_as)

BF_INLINE bf_status decode_uniform_as(DECODER_PARAMETERS, bool wide) {
    (void)codec;
    range_coder coder = after_tags(start_decoding(in, size), true);
    code_uniform_chain(&coder, values, values, 0, shape.count, 0, shape.strict, slack_of(shape), wide, true);
    if (finish_decoding(&coder) == BF_OK) return BF_OK;
    if (size != floor_size(shape)) return BF_CORRUPT;
    while (in[coder.size - 1] == 0) { /* which the tag is not */
        coder.size--;
        if (finish_decoding(&coder) == BF_OK) return BF_OK;
    }
    return BF_CORRUPT;
}
DECODER_FOR_BOTH_TYPES(decode_uniform, decode_uniform_as)

/* ---- Spread and adaptive ---- */

BF_INLINE uint64_t span_of(bf_shape shape, const void *values, bool wide) {
    return rank_at(values, shape.count - 1, shape.strict, wide) - value_at(values, 0, wide);
}

BF_INLINE void code_spread(range_coder *coder, bf_shape shape, const void *values, void *out, uint64_t *slack,
                           bool wide, bool decoding) {
    size_t last = shape.count - 1;
    uint64_t step = shape.strict, first = decoding ? 0 : value_at(values, 0, wide);
    uint64_t span = code_by_length(coder, *slack, decoding ? 0 : span_of(shape, values, wide), decoding);
    code_uniform_chain(coder, values, out, 1, last, first + step, step, span, wide, decoding);
    if (decoding) set_value(out, last, span + last * step, wide);
    *slack -= span;
}

BF_INLINE bf_status encode_from_first(adaptive_tables *tables, bf_shape shape, const void *values,
                                      uint8_t *out, size_t capacity, size_t *size, bool is_spread,
                                      bool wide) {
    capacity = MIN(capacity, MAX(floor_size(shape), 1) - 1);
    if (capacity == 0) return BF_NO_SPACE;
    range_coder coder = after_tags(start_encoding(out, capacity), false);
    uint64_t slack = slack_of(shape), first = value_at(values, 0, wide);
    if (code_branch(&coder, CHANCE_OF_SPREAD, is_spread, false))
        code_spread(&coder, shape, values, NULL, &slack, wide, false);
    else if (!code_adaptive_chain(&coder, tables, shape, values, NULL, &slack, wide, false))
        return BF_NO_SPACE;

    if (shape.count <= LONGEST_WITH_FREE_ENDING) {
        *size = finish_with_number(&coder, first);
    } else {
        code_by_length(&coder, slack, first, false);
        *size = finish_encoding(&coder);
    }
    return *size <= capacity ? BF_OK : BF_NO_SPACE;
}

BF_INLINE bf_status encode_spread_as(ENCODER_PARAMETERS, bool wide) {
    (void)codec;
    uint64_t span = span_of(shape, values, wide);
    uint64_t expected =
        floor_bits(span, shape.count - 2) + bitlen(span) + width_of(value_at(values, 0, wide));
    if (expected > 8 * MIN(capacity, floor_size(shape))) return BF_NO_SPACE;
    return encode_from_first(NULL, shape, values, out, capacity, size, true, wide);
}
ENCODER_FOR_BOTH_TYPES(encode_spread, encode_spread_as)

BF_INLINE bf_status encode_adaptive_as(adaptive_tables *tables, ENCODER_PARAMETERS, bool wide) {
    (void)codec;
    return encode_from_first(tables, shape, values, out, capacity, size, false, wide);
}
FOR_EVERY_CPU(bf_status, encode_adaptive, return BY_TYPE(encode_adaptive_as, tables, ENCODER_ARGUMENTS),
              adaptive_tables *restrict tables, ENCODER_PARAMETERS)

static bf_status encode_adaptive(ENCODER_PARAMETERS) {
    adaptive_tables tables;
    return CALL_FOR_CPU(codec->kernels, encode_adaptive, &tables, ENCODER_ARGUMENTS);
}

BF_INLINE bf_status decode_from_first_as(adaptive_tables *tables, DECODER_PARAMETERS, bool wide) {
    (void)codec;
    range_coder coder = after_tags(start_decoding(in, size), true);
    uint64_t slack = slack_of(shape), first;
    set_value(values, 0, 0, wide);
    if (code_branch(&coder, CHANCE_OF_SPREAD, false, true))
        code_spread(&coder, shape, values, values, &slack, wide, true);
    else if (!code_adaptive_chain(&coder, tables, shape, values, values, &slack, wide, true))
        return BF_CORRUPT;

    if (shape.count <= LONGEST_WITH_FREE_ENDING) {
        if (!read_last_number(&coder, slack, &first)) return BF_CORRUPT;
    } else {
        first = code_by_length(&coder, slack, 0, true);
        if (finish_decoding(&coder) != BF_OK) return BF_CORRUPT;
    }
    for (size_t i = 0; i < shape.count; i++) set_value(values, i, value_at(values, i, wide) + first, wide);
    return BF_OK;
}
FOR_EVERY_CPU(bf_status, decode_from_first, return BY_TYPE(decode_from_first_as, tables, DECODER_ARGUMENTS),
              adaptive_tables *restrict tables, DECODER_PARAMETERS)

static bf_status decode_from_first(DECODER_PARAMETERS) {
    adaptive_tables tables;
    return CALL_FOR_CPU(codec->kernels, decode_from_first, &tables, DECODER_ARGUMENTS);
}

bf_status bf_encode_uniform(ENCODER_PARAMETERS) {
    return encode_uniform(codec, shape, values, out, capacity, size);
}
bf_status bf_encode_spread(ENCODER_PARAMETERS) {
    return encode_spread(codec, shape, values, out, capacity, size);
}
bf_status bf_encode_adaptive(ENCODER_PARAMETERS) {
    return encode_adaptive(codec, shape, values, out, capacity, size);
}

/* A stretch's share goes by the lengths of its gaps, since a list may well grow denser or sparser. */
bf_status bf_encode_adaptive_if_promising(ENCODER_PARAMETERS) {
    bf_shape start = {64 + shape.count / 8, shape.width, shape.strict};
    if (2 * start.count < shape.count) {
        uint64_t lengths[2] = {0, 1};
        for (size_t i = 1; i < shape.count; i++)
            lengths[i >= start.count] += bitlen(gap_at(values, i, shape.strict, is_wide(shape.width)));
        size_t share = (size_t)((uint128)capacity * lengths[0] / (lengths[0] + lengths[1])),
               allowed = share + share / 4 + 16;
        if (allowed < MIN(capacity, floor_size(start)) &&
            encode_adaptive(codec, start, values, out, allowed, size) != BF_OK)
            return BF_NO_SPACE;
    }
    return encode_adaptive(codec, shape, values, out, capacity, size);
}

bf_status bf_decode_coded_list(DECODER_PARAMETERS) {
    assert(size > 0 && in[0] >= RANGE_CODED_TAG);
    return (size >= floor_size(shape) ? decode_uniform : decode_from_first)(codec, shape, in, size, values);
}
