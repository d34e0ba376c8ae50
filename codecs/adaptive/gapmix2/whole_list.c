/* gapmix2's uniform, span and adaptive methods, which whole_list.h describes. */
#include "codecs/adaptive/gapmix2/whole_list.h"

#include "codecs/adaptive/gapmix2/parts.h"
#include "codecs/io/logarithm.h"

/* Moves a new coder's interval to [1/4, 1), the streams that start with no other method's tag. The tag thus
 * costs only 0.42 bits. */
BF_INLINE range_coder exclude_other_tags(range_coder coder, bool decoding) {
    uint64_t start = (uint64_t)GAPMIX2_WHOLE_LIST_TAG << 56;
    coder.low += decoding ? -start : start;
    coder.range = -start;
    return coder;
}

/* ---- The floor ---- */

/* Returns about log2 C(slack + count, count), the bits needed for `count` gaps that add up to at most
 * `slack`. The format depends on the exact result, so the arithmetic is on integers.
 *
 * With k the smaller of the two arguments, the binomial coefficient is a product of k consecutive numbers
 * around some middle m, divided by k!. By Stirling's formula its logarithm is about
 *
 *   k (log2 m - log2 k + log2 e - (k / m)^2 / 16) - log2(2 pi k) / 2 */
BF_INLINE uint64_t approximate_floor_bits(uint64_t slack, uint64_t count) {
    enum { LOG2_E = 94548, LOG2_TWO_PI = 173768 }; /* in units of 2^-16, as log2_of returns */
    uint64_t k = MIN(slack, count), middle = MIN(MAX(slack, count), UINT64_MAX - k) + (k + 1) / 2;
    if (k == 0) return 0;
    uint64_t ratio = middle >> 8 < k ? (k << 8) / middle : 0; /* k / m, in units of 2^-8 */
    uint64_t per_factor = (uint64_t)(log2_of(middle) - log2_of(k) + LOG2_E) - ratio * ratio / 16;
    return (uint64_t)(((uint128)k * per_factor - (uint64_t)(log2_of(k) + LOG2_TWO_PI) / 2) >> 16);
}

/* Returns the size in bytes from which on a stream of this shape uses the uniform method. */
BF_INLINE size_t min_uniform_size(bf_shape shape) {
    return approximate_floor_bits(slack_of(shape), shape.count) / 8;
}

/* ---- The uniform method ---- */

/* Codes the values from index `begin` up to but excluding `end` under the uniform model. The first of them is
 * at least `least`, and their gaps add up to at most `slack`. An encoder reads `values`; a decoder writes
 * `out`. */
BF_INLINE void code_uniform_values(range_coder *coder, const void *values, void *out, size_t begin,
                                   size_t end, uint64_t least, uint64_t step, uint64_t slack, bool wide,
                                   bool decoding) {
    uniform_model model = {0};
    for (size_t i = begin; i < end; i++) {
        uint64_t gap = decoding ? 0 : value_at(values, i, wide) - least;
        if (slack > 0) gap = code_uniform_gap(coder, &model, slack, end - i, gap, decoding);
        if (decoding) set_value(out, i, least + gap, wide);
        slack -= gap;
        least += gap + step;
    }
}

BF_INLINE bf_status encode_uniform_as(ENCODER_PARAMETERS, bool wide) {
    (void)codec;
    size_t min_size = min_uniform_size(shape);
    if (capacity < min_size) return BF_NO_SPACE;
    range_coder coder = exclude_other_tags(start_range_encoder(out, capacity), false);
    code_uniform_values(&coder, values, NULL, 0, shape.count, 0, shape.strict, slack_of(shape), wide, false);
    *size = finish_range_encoder(&coder);
    while (*size < min_size) out[(*size)++] = 0;
    return *size <= capacity ? BF_OK : BF_NO_SPACE;
}
ENCODER_FOR_BOTH_TYPES(encode_uniform, encode_uniform_as)

BF_INLINE bf_status decode_uniform_as(DECODER_PARAMETERS, bool wide) {
    (void)codec;
    range_coder coder = exclude_other_tags(start_range_decoder(in, size), true);
    code_uniform_values(&coder, values, values, 0, shape.count, 0, shape.strict, slack_of(shape), wide, true);
    if (finish_range_decoder(&coder) == BF_OK) return BF_OK;
    /* The stream may have been padded, so try it without each trailing zero. The loop stops at the first byte
     * at the latest, because that byte contains the tag and is not 0. */
    if (size != min_uniform_size(shape)) return BF_CORRUPT;
    while (in[coder.size - 1] == 0) {
        coder.size--;
        if (finish_range_decoder(&coder) == BF_OK) return BF_OK;
    }
    return BF_CORRUPT;
}
DECODER_FOR_BOTH_TYPES(decode_uniform, decode_uniform_as)

/* ---- Numbered endings ---- */

/* A *numbered ending* stores one last number in a range coder's stream, without spending bits on its length.
 *
 * The decoder is told the stream's size, and every point of the final interval decodes to the same decisions.
 * So the possible endings are numbered, shortest first and then lowest first, and the encoder writes the
 * ending that has the wanted number. For example, an interval that contains one ending of 2 bytes contains
 * about 256 of 3 bytes. The first stands for the number 0, and the others for 1 to 256.
 *
 * Such a stream has no redundancy left to reveal a byte that was cut off or added. Only short lists use it,
 * because only there do the few bits saved matter more than that check. */
enum { ENDING_MAX_VALUES = 32 };

/* The longest ending is the coder's window and 4 bytes more. A range of at least 2^32 contains at least 2^64
 * endings of this length, which is enough for any number. */
enum { ENDING_MAX_BYTES = 12 };

/* The endings of one length within an interval. Distances are in units of the longest ending's last byte. */
typedef struct {
    uint128 offset; /* from the start of the interval to the first ending */
    uint128 count;
    unsigned shift; /* the endings are 2^shift apart */
} gapmix2_endings;

BF_INLINE gapmix2_endings endings_of_length(uint64_t low, uint64_t range, size_t bytes) {
    assert(bytes <= ENDING_MAX_BYTES);
    unsigned shift = 8 * (ENDING_MAX_BYTES - (unsigned)bytes);
    uint128 mask = ((uint128)1 << shift) - 1, offset = -((uint128)low << 32) & mask;
    return (gapmix2_endings){offset, (((uint128)range << 32) + mask - offset) >> shift, shift};
}

/* Finishes an encoder with the ending that stands for `number`. Returns the stream's size, even if it did not
 * fit. */
BF_INLINE size_t write_numbered_ending(range_coder *coder, uint64_t number) {
    size_t bytes = 0;
    gapmix2_endings endings;
    for (; number >= (endings = endings_of_length(coder->low, coder->range, bytes)).count; bytes++)
        number -= (uint64_t)endings.count;
    uint128 offset = endings.offset + ((uint128)number << endings.shift);
    add_to_low(coder, (uint64_t)(offset >> 32));
    store_window(coder);
    if (coder->position + 8 < coder->size)
        store_le_upto(coder->out + coder->position + 8, coder->size - coder->position - 8,
                      __builtin_bswap32((uint32_t)offset));
    return coder->position + bytes;
}

/* Reads the number that a decoder's ending stands for: the count of lower endings of the same length, plus
 * the count of all shorter endings. Returns false if the ending is invalid or the number exceeds `max`. */
BF_INLINE bool read_numbered_ending(const range_coder *coder, uint64_t max, uint64_t *number) {
    /* If the stream is too short, this difference wraps around and is rejected as too long. */
    size_t bytes = coder->size - coder->position;
    if (bytes > ENDING_MAX_BYTES || coder->low >= coder->range) return false;
    uint64_t low = load_window(coder, coder->position) - coder->low; /* the encoder's `low` */
    uint128 offset = (uint128)coder->low << 32 | load_window(coder, coder->position + 8) >> 32;
    uint128 earlier = offset >> 8 * (ENDING_MAX_BYTES - bytes);
    for (uint128 shorter = 1; bytes > 0 && shorter > 0; earlier += shorter)
        shorter = endings_of_length(low, coder->range, --bytes).count;
    *number = (uint64_t)earlier;
    return earlier <= max;
}

/* ---- The span and adaptive methods ---- */

/* Both methods code the list *relative* to its first value, and then that value. Their first decision selects
 * the span method with this probability, 1/4. */
#define GAPMIX2_SPAN_PROBABILITY (UINT32_C(1) << 30)

/* Codes a number from 0 to `max` whose scale is unknown, and returns it: first its length in bits, with all
 * lengths equally likely, and then the bits after its leading one. */
BF_INLINE uint64_t code_by_length(range_coder *coder, uint64_t max, uint64_t number, bool decoding) {
    unsigned length = (unsigned)code_upto(coder, width_of(max), width_of(number), decoding);
    if (length == 0) return 0;
    uint64_t least = UINT64_C(1) << (length - 1);
    return least + code_upto(coder, MIN(max - least, least - 1), number - least, decoding);
}

/* Returns a list's *span*, the sum of its gaps after the first value. */
BF_INLINE uint64_t span_of(bf_shape shape, const void *values, bool wide) {
    return rank_at(values, shape.count - 1, shape.strict, wide) - value_at(values, 0, wide);
}

/* Codes the span, which fixes the last value, and then the values between the first and the last. `values`,
 * `out` and *slack are as for code_gap_sequence. */
BF_INLINE void code_with_span(range_coder *coder, bf_shape shape, const void *values, void *out,
                              uint64_t *slack, bool wide, bool decoding) {
    size_t last = shape.count - 1;
    uint64_t step = shape.strict, first = decoding ? 0 : value_at(values, 0, wide);
    uint64_t span = code_by_length(coder, *slack, decoding ? 0 : span_of(shape, values, wide), decoding);
    code_uniform_values(coder, values, out, 1, last, first + step, step, span, wide, decoding);
    if (decoding) set_value(out, last, span + last * step, wide);
    *slack -= span;
}

/* Encodes with the span method, or with the adaptive method, which needs `tables`. */
BF_INLINE bf_status encode_relative(adaptive_tables *tables, bf_shape shape, const void *values, uint8_t *out,
                                    size_t capacity, size_t *size, bool use_span, bool wide) {
    /* A longer stream would be decoded as uniform. */
    capacity = MIN(capacity, MAX(min_uniform_size(shape), 1) - 1);
    if (capacity == 0) return BF_NO_SPACE;
    range_coder coder = exclude_other_tags(start_range_encoder(out, capacity), false);
    uint64_t slack = slack_of(shape), first = value_at(values, 0, wide);
    if (code_branch(&coder, GAPMIX2_SPAN_PROBABILITY, use_span, false))
        code_with_span(&coder, shape, values, NULL, &slack, wide, false);
    else if (!code_gap_sequence(&coder, tables, shape, values, NULL, &slack, wide, false))
        return BF_NO_SPACE;

    if (shape.count <= ENDING_MAX_VALUES) {
        *size = write_numbered_ending(&coder, first);
    } else {
        code_by_length(&coder, slack, first, false);
        *size = finish_range_encoder(&coder);
    }
    return *size <= capacity ? BF_OK : BF_NO_SPACE;
}

BF_INLINE bf_status encode_span_as(ENCODER_PARAMETERS, bool wide) {
    (void)codec;
    uint64_t span = span_of(shape, values, wide);
    uint64_t estimated_bits =
        approximate_floor_bits(span, shape.count - 2) + bitlen(span) + width_of(value_at(values, 0, wide));
    if (estimated_bits > 8 * MIN(capacity, min_uniform_size(shape))) return BF_NO_SPACE;
    return encode_relative(NULL, shape, values, out, capacity, size, true, wide);
}
ENCODER_FOR_BOTH_TYPES(encode_span, encode_span_as)

BF_INLINE bf_status encode_adaptive_as(adaptive_tables *tables, ENCODER_PARAMETERS, bool wide) {
    (void)codec;
    return encode_relative(tables, shape, values, out, capacity, size, false, wide);
}
FOR_EVERY_CPU(bf_status, encode_adaptive, return BY_TYPE(encode_adaptive_as, tables, ENCODER_ARGUMENTS),
              adaptive_tables *restrict tables, ENCODER_PARAMETERS)

/* Decodes the list relative to its first value, then reads that value and adds it to all the others. */
BF_INLINE bf_status decode_relative_as(adaptive_tables *tables, DECODER_PARAMETERS, bool wide) {
    (void)codec;
    range_coder coder = exclude_other_tags(start_range_decoder(in, size), true);
    uint64_t slack = slack_of(shape), first;
    set_value(values, 0, 0, wide);
    if (code_branch(&coder, GAPMIX2_SPAN_PROBABILITY, false, true))
        code_with_span(&coder, shape, values, values, &slack, wide, true);
    else if (!code_gap_sequence(&coder, tables, shape, values, values, &slack, wide, true))
        return BF_CORRUPT;

    if (shape.count <= ENDING_MAX_VALUES) {
        if (!read_numbered_ending(&coder, slack, &first)) return BF_CORRUPT;
    } else {
        first = code_by_length(&coder, slack, 0, true);
        if (finish_range_decoder(&coder) != BF_OK) return BF_CORRUPT;
    }
    for (size_t i = 0; i < shape.count; i++) set_value(values, i, value_at(values, i, wide) + first, wide);
    return BF_OK;
}
FOR_EVERY_CPU(bf_status, decode_relative, return BY_TYPE(decode_relative_as, tables, DECODER_ARGUMENTS),
              adaptive_tables *restrict tables, DECODER_PARAMETERS)

static bf_status decode_relative(DECODER_PARAMETERS) {
    adaptive_tables tables;
    return CALL_FOR_CPU(codec->kernels, decode_relative, &tables, DECODER_ARGUMENTS);
}

/* ---- Entry points ---- */

bf_status bf_gapmix2_encode_uniform(ENCODER_PARAMETERS) {
    return encode_uniform(codec, shape, values, out, capacity, size);
}

bf_status bf_gapmix2_encode_span(ENCODER_PARAMETERS) {
    return encode_span(codec, shape, values, out, capacity, size);
}

static bf_status encode_adaptive(ENCODER_PARAMETERS) {
    adaptive_tables tables;
    return CALL_FOR_CPU(codec->kernels, encode_adaptive, &tables, ENCODER_ARGUMENTS);
}

bf_status bf_gapmix2_encode_adaptive(ENCODER_PARAMETERS) {
    return encode_adaptive(codec, shape, values, out, capacity, size);
}

/* A list may grow denser or sparser, so the prefix's share of the capacity is proportional to the bit lengths
 * of its gaps, and not to their number. The prefix may exceed that share by a quarter and 16 bytes. */
bf_status bf_gapmix2_encode_adaptive_if_promising(ENCODER_PARAMETERS) {
    bf_shape prefix = {64 + shape.count / 8, shape.width, shape.strict};
    if (2 * prefix.count < shape.count) {
        uint64_t gap_bits[2] = {0, 1}; /* in the prefix and after it; the 1 keeps the divisor from being 0 */
        for (size_t i = 1; i < shape.count; i++)
            gap_bits[i >= prefix.count] += bitlen(gap_at(values, i, shape.strict, is_wide(shape.width)));
        size_t share = (size_t)((uint128)capacity * gap_bits[0] / (gap_bits[0] + gap_bits[1])),
               allowed = share + share / 4 + 16;
        if (allowed < MIN(capacity, min_uniform_size(prefix)) &&
            encode_adaptive(codec, prefix, values, out, allowed, size) != BF_OK)
            return BF_NO_SPACE;
    }
    return encode_adaptive(codec, shape, values, out, capacity, size);
}

bf_status bf_gapmix2_decode_whole_list(DECODER_PARAMETERS) {
    assert(size > 0 && in[0] >= GAPMIX2_WHOLE_LIST_TAG);
    return (size >= min_uniform_size(shape) ? decode_uniform : decode_relative)(codec, shape, in, size,
                                                                                values);
}
