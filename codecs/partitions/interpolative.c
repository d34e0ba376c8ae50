/* interpolative: Moffat and Stuiver, "Binary interpolative coding for effective index compression" (2000).
 *
 * The format stores *ranks*: x[i] = v[i] - i in a strict list, and x[i] = v[i] otherwise. Ranks never
 * descend, so two known ranks bound all the ranks between them. If the bounds are equal, as in a run of
 * consecutive values, the ranks between them take no bits.
 *
 * The stream starts with the last rank. If that has L bits and the list's width is W, it is written as L - 1
 * in bitlen(W - 1) bits, and then its low L - 1 bits (or its only bit, if L = 1). The other ranks form a
 * *span* with the bounds 0 and the last rank. A span is written as its middle rank, at index count / 2, then
 * the span before that rank, and then the span after it.
 *
 * For example, the strict list 3 8 9 11 15 has the ranks 3 7 7 8 11. After the 11 come 7 within [0, 11], 7
 * within [0, 7], 3 within [0, 7], and 8 within [7, 11].
 *
 * A rank is written as its offset from the lower bound, in the minimal binary code. The offsets are first
 * rotated, so that the short codes go to the likeliest ones: see rotation_of. */
#include "codecs/partitions/interpolative.h"

#include "codecs/io/gaps.h"
#include "codecs/io/integer_codes.h"

/* Spans of up to this many ranks are coded by unrolled code that has no branches. */
enum { INTERPOLATIVE_SMALL_SPAN = 7 };

/* Consecutive ranks that are still to be coded. */
typedef struct {
    size_t start, count; /* their indexes in the list */
    uint64_t low, high;  /* their inclusive bounds, from the ranks already coded */
} interpolative_span;

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return bf_interpolative_max_size(shape);
}

BF_INLINE size_t middle_of(interpolative_span span) {
    return span.start + span.count / 2;
}
BF_INLINE interpolative_span span_before(interpolative_span span, uint64_t rank) {
    return (interpolative_span){span.start, span.count / 2, span.low, rank};
}
BF_INLINE interpolative_span span_after(interpolative_span span, uint64_t rank) {
    return (interpolative_span){middle_of(span) + 1, (span.count - 1) / 2, rank, span.high};
}

/* Returns the rotation for a span's middle rank. The stream has (offset + rotation) mod (max_offset + 1), and
 * the minimal code gives its short codes to the lowest numbers.
 *
 * The middle rank of several is likely to be near the middle of its bounds. A rank that is alone between its
 * bounds is likelier to be near one of them. For example, the offsets 0 to 4 have three short codes. The
 * rotation 4 gives them to the offsets 1, 2 and 3, and the rotation 1 gives them to 4, 0 and 1. */
BF_INLINE uint64_t rotation_of(interpolative_span span, minimal_code code) {
    return span.count == 1 ? code.short_codes / 2 : UINT64_C(1) << (code.long_length - 1);
}

typedef struct {
    bit_writer writer;
    const void *values;
    bool strict;
} interpolative_encoder;

/* Writes the middle rank of a span, and returns that rank. */
BF_INLINE uint64_t put_middle(interpolative_encoder *encoder, interpolative_span span, bool wide) {
    uint64_t rank = rank_at(encoder->values, middle_of(span), encoder->strict, wide),
             max_offset = span.high - span.low;
    minimal_code code = minimal_code_upto(max_offset);
    uint64_t offset = rank - span.low, wrap_point = max_offset + 1 - rotation_of(span, code);
    bit_field field =
        minimal_field(code, offset - wrap_point + ((max_offset + 1) & -(uint64_t)(offset < wrap_point)));
    if (wide)
        put_long_bits(&encoder->writer, field.value, field.length);
    else
        put_bits(&encoder->writer, field.value, field.length);
    return rank;
}

typedef struct {
    bit_reader reader;
    void *values;
    size_t step_mask; /* all ones in a strict list, else 0, so that a value is rank + (index & step_mask) */
} interpolative_decoder;

/* Reads the middle rank of a span, stores its value, and returns the rank. */
BF_INLINE uint64_t get_middle(interpolative_decoder *decoder, interpolative_span span, bool wide) {
    uint64_t max_offset = span.high - span.low;
    minimal_code code = minimal_code_upto(max_offset);
    refill(&decoder->reader);
    uint64_t rotated = take_minimal(&decoder->reader, code, wide), rotation = rotation_of(span, code);
    uint64_t rank = span.low - rotation + rotated + ((max_offset + 1) & -(uint64_t)(rotated < rotation));
    set_value(decoder->values, middle_of(span), rank + (middle_of(span) & decoder->step_mask), wide);
    return rank;
}

/* Encoding and decoding visit the spans in the same order, so they share the functions from here to
 * code_tree. Either `encoder` or `decoder` is a constant NULL, and the compiler removes the unused half. */
BF_INLINE uint64_t code_middle(interpolative_encoder *encoder, interpolative_decoder *decoder,
                               interpolative_span span, bool wide) {
    return encoder ? put_middle(encoder, span, wide) : get_middle(decoder, span, wide);
}

BF_INLINE void code_up_to_three(interpolative_encoder *encoder, interpolative_decoder *decoder,
                                interpolative_span span, bool wide) {
    if (span.count == 0) return;
    uint64_t rank = code_middle(encoder, decoder, span, wide);
    if (span.count > 1) code_middle(encoder, decoder, span_before(span, rank), wide);
    if (span.count > 2) code_middle(encoder, decoder, span_after(span, rank), wide);
}

/* Codes a span of 1 to 7 ranks. `count` repeats span.count as a constant, so that every test on it is
 * resolved at compile time. */
BF_INLINE void code_small_span(interpolative_encoder *encoder, interpolative_decoder *decoder,
                               interpolative_span span, size_t count, bool wide) {
    span.count = count;
    uint64_t rank = code_middle(encoder, decoder, span, wide);
    code_up_to_three(encoder, decoder, span_before(span, rank), wide);
    code_up_to_three(encoder, decoder, span_after(span, rank), wide);
}

/* Codes a span depth first. The second half of each split span waits on a stack. Each waiting span is at most
 * half as long as the span that was split, so 64 slots are enough.
 *
 * Any bits decode to a rank within its bounds, so a damaged stream needs no check here. */
BF_INLINE void code_tree(interpolative_encoder *encoder, interpolative_decoder *decoder,
                         interpolative_span span, bool wide) {
    interpolative_span pending[64];
    for (size_t depth = 0;; span = pending[--depth]) {
        while (span.count > INTERPOLATIVE_SMALL_SPAN && span.low < span.high) {
            uint64_t rank = code_middle(encoder, decoder, span, wide);
            assert(span.low <= rank && rank <= span.high && depth < COUNT_OF(pending));
            pending[depth++] = span_after(span, rank);
            span = span_before(span, rank);
        }
        switch (span.low < span.high ? span.count : 0) {
        case 1: code_small_span(encoder, decoder, span, 1, wide); break;
        case 2: code_small_span(encoder, decoder, span, 2, wide); break;
        case 3: code_small_span(encoder, decoder, span, 3, wide); break;
        case 4: code_small_span(encoder, decoder, span, 4, wide); break;
        case 5: code_small_span(encoder, decoder, span, 5, wide); break;
        case 6: code_small_span(encoder, decoder, span, 6, wide); break;
        case INTERPOLATIVE_SMALL_SPAN:
            code_small_span(encoder, decoder, span, INTERPOLATIVE_SMALL_SPAN, wide);
            break;
        default:
            /* The span is empty or its bounds are equal, so the stream has nothing for it. */
            for (size_t i = span.start; decoder && i < span.start + span.count; i++)
                set_value(decoder->values, i, span.low + (i & decoder->step_mask), wide);
        }
        if (depth == 0) return;
    }
}

BF_INLINE bf_status encode_as(const bf_kernels *kernels, unsigned tag_bits, bf_shape shape,
                              const void *values, uint8_t *out, size_t capacity, size_t *size, bool wide) {
    /* The walk never looks at the values between equal bounds, so it would not notice disorder there. */
    if (!bf_list_is_valid(kernels, shape, values)) return BF_BAD_ARGUMENT;
    interpolative_encoder encoder = {start_writing(out, capacity), values, shape.strict};
    size_t last_index = shape.count - 1;
    uint64_t last = rank_at(values, last_index, shape.strict, wide);
    unsigned top_bit = bitlen(last) - 1;
    put_bits(&encoder.writer, tag_bits > 0, tag_bits);
    put_bits(&encoder.writer, top_bit, bitlen(shape.width - 1));
    put_long_bits(&encoder.writer, low_bits(last, MAX(top_bit, 1)), MAX(top_bit, 1));
    code_tree(&encoder, NULL, (interpolative_span){0, last_index, 0, last}, wide);
    return finish_writing(&encoder.writer, size);
}
FOR_EVERY_CPU(bf_status, encode_tagged,
              return BY_TYPE(encode_as, kernels, tag_bits, shape, values, out, capacity, size),
              const bf_kernels *kernels, unsigned tag_bits, bf_shape shape, const void *values, uint8_t *out,
              size_t capacity, size_t *size)

bf_status bf_interpolative_encode(const bf_kernels *kernels, unsigned tag_bits, bf_shape shape,
                                  const void *values, uint8_t *out, size_t capacity, size_t *size) {
    return CALL_FOR_CPU(kernels, encode_tagged, kernels, tag_bits, shape, values, out, capacity, size);
}

static bf_status encode(ENCODER_PARAMETERS) {
    return bf_interpolative_encode(codec->kernels, 0, shape, values, out, capacity, size);
}

BF_INLINE bf_status decode_as(unsigned tag_bits, bf_shape shape, const uint8_t *in, size_t size, void *values,
                              bool wide) {
    interpolative_decoder decoder = {start_reading(in, size), values, -(size_t)shape.strict};
    get_bits(&decoder.reader, tag_bits);
    size_t last_index = shape.count - 1;
    unsigned top_bit = (unsigned)get_bits(&decoder.reader, bitlen(shape.width - 1));
    uint64_t last = (uint64_t)(top_bit > 0) << top_bit | get_long_bits(&decoder.reader, MAX(top_bit, 1));
    if (last > top_of(shape.width) - (last_index & decoder.step_mask)) return BF_CORRUPT;
    set_value(values, last_index, last + (last_index & decoder.step_mask), wide);
    code_tree(NULL, &decoder, (interpolative_span){0, last_index, 0, last}, wide);
    return finish_reading(&decoder.reader);
}
FOR_EVERY_CPU(bf_status, decode_tagged, return BY_TYPE(decode_as, tag_bits, shape, in, size, values),
              unsigned tag_bits, bf_shape shape, const uint8_t *in, size_t size, void *values)

bf_status bf_interpolative_decode(const bf_kernels *kernels, unsigned tag_bits, bf_shape shape,
                                  const uint8_t *in, size_t size, void *values) {
    return CALL_FOR_CPU(kernels, decode_tagged, tag_bits, shape, in, size, values);
}

static bf_status decode(DECODER_PARAMETERS) {
    return bf_interpolative_decode(codec->kernels, 0, shape, in, size, values);
}

const bf_method bf_interpolative = {
    .name = "interpolative",
    .summary = "the middle value within the range left to it, then both halves",
    .family = FAMILY_PARTITIONS,
    .has_stable_bytes = true,
    .presets = {{.spec = "interpolative",
                 .uses = PRESET_WELL_KNOWN | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 40},
                {.spec = "interpolative:index=64", .uses = PRESET_QUERY_RUN}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
