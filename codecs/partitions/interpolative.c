/* interpolative: Moffat and Stuiver, "Binary interpolative coding for effective index compression" (2000).
 *
 * It codes ranks: x[i] = v[i], less i in a strict list, so that they never fall and a run costs nothing.
 * First the last rank: its length L less one in bitlen(W - 1) bits, then its low L - 1 bits (or its one bit,
 * for L = 1). Then the others, which lie from 0 to the last: the middle one, at index count / 2, within its
 * bounds; those before it; those after it.
 *
 * A rank is written in the minimal binary code, turned round so that the short codes go to the likeliest
 * offsets: those in the middle; or, for a rank that is alone between its bounds, those at both ends. */
#include "codecs/partitions/interpolative.h"

#include "codecs/io/gaps.h"
#include "codecs/io/integer_codes.h"

/* Subtrees up to this size are unrolled, which spares them every branch. */
enum { SMALL_SUBTREE = 7 };

/* Ranks that are still to be coded, and the bounds that those already coded put on them. */
typedef struct {
    size_t start, count;
    uint64_t low, high;
} span;

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return bf_interpolative_max_size(shape);
}

BF_INLINE size_t middle_of(span part) {
    return part.start + part.count / 2;
}
BF_INLINE span before(span part, uint64_t rank) {
    return (span){part.start, part.count / 2, part.low, rank};
}
BF_INLINE span after(span part, uint64_t rank) {
    return (span){middle_of(part) + 1, (part.count - 1) / 2, rank, part.high};
}

/* How far the offsets are turned: offset + turn, modulo most + 1, is what the code holds. */
BF_INLINE uint64_t turn_of(span part, minimal_code code) {
    return part.count == 1 ? code.short_codes / 2 : UINT64_C(1) << (code.long_length - 1);
}

typedef struct {
    bit_writer writer;
    const void *values;
    bool strict;
} encoder;

BF_INLINE uint64_t put_middle(encoder *self, span part, bool wide) {
    uint64_t rank = rank_at(self->values, middle_of(part), self->strict, wide), most = part.high - part.low;
    minimal_code code = minimal_code_upto(most);
    uint64_t offset = rank - part.low, back = most + 1 - turn_of(part, code);
    bit_field field = minimal_field(code, offset - back + ((most + 1) & -(uint64_t)(offset < back)));
    if (wide)
        put_long_bits(&self->writer, field.value, field.length);
    else
        put_bits(&self->writer, field.value, field.length);
    return rank;
}

typedef struct {
    bit_reader reader;
    void *values;
    size_t step_mask; /* all ones in a strict list */
} decoder;

BF_INLINE uint64_t get_middle(decoder *self, span part, bool wide) {
    uint64_t most = part.high - part.low;
    minimal_code code = minimal_code_upto(most);
    refill(&self->reader);
    uint64_t turned = take_minimal(&self->reader, code, wide), turn = turn_of(part, code);
    uint64_t rank = part.low - turn + turned + ((most + 1) & -(uint64_t)(turned < turn));
    set_value(self->values, middle_of(part), rank + (middle_of(part) & self->step_mask), wide);
    return rank;
}

/* The walk is the same both ways: one of the two sides is a constant NULL. */
BF_INLINE uint64_t code_middle(encoder *writing, decoder *reading, span part, bool wide) {
    return writing ? put_middle(writing, part, wide) : get_middle(reading, part, wide);
}

BF_INLINE void code_three(encoder *writing, decoder *reading, span part, bool wide) {
    if (part.count == 0) return;
    uint64_t rank = code_middle(writing, reading, part, wide);
    if (part.count > 1) code_middle(writing, reading, before(part, rank), wide);
    if (part.count > 2) code_middle(writing, reading, after(part, rank), wide);
}

BF_INLINE void code_small_subtree(encoder *writing, decoder *reading, span part, size_t count, bool wide) {
    part.count = count;
    uint64_t rank = code_middle(writing, reading, part, wide);
    code_three(writing, reading, before(part, rank), wide);
    code_three(writing, reading, after(part, rank), wide);
}

/* Depth first, with the halves that wait on a stack. Each is under half of the one below it, so 64 are
 * enough. Any code gives a rank within its bounds, so damaged bytes need no check here. */
BF_INLINE void code_tree(encoder *writing, decoder *reading, span part, bool wide) {
    span waiting[64];
    for (size_t depth = 0;; part = waiting[--depth]) {
        while (part.count > SMALL_SUBTREE && part.low < part.high) {
            uint64_t rank = code_middle(writing, reading, part, wide);
            assert(part.low <= rank && rank <= part.high && depth < COUNT_OF(waiting));
            waiting[depth++] = after(part, rank);
            part = before(part, rank);
        }
        switch (part.low < part.high ? part.count : 0) {
        case 1: code_small_subtree(writing, reading, part, 1, wide); break;
        case 2: code_small_subtree(writing, reading, part, 2, wide); break;
        case 3: code_small_subtree(writing, reading, part, 3, wide); break;
        case 4: code_small_subtree(writing, reading, part, 4, wide); break;
        case 5: code_small_subtree(writing, reading, part, 5, wide); break;
        case 6: code_small_subtree(writing, reading, part, 6, wide); break;
        case SMALL_SUBTREE: code_small_subtree(writing, reading, part, SMALL_SUBTREE, wide); break;
        default:
            for (size_t i = part.start; reading && i < part.start + part.count; i++)
                set_value(reading->values, i, part.low + (i & reading->step_mask), wide);
        }
        if (depth == 0) return;
    }
}

BF_INLINE bf_status encode_as(const bf_kernels *kernels, unsigned tag_bits, bf_shape shape,
                              const void *values, uint8_t *out, size_t capacity, size_t *size, bool wide) {
    /* The walk never looks at the values inside a run, so the order is proved first. */
    if (!bf_list_is_valid(kernels, shape, values)) return BF_BAD_ARGUMENT;
    encoder self = {start_writing(out, capacity), values, shape.strict};
    size_t others = shape.count - 1;
    uint64_t last = rank_at(values, others, shape.strict, wide);
    unsigned k = bitlen(last) - 1;
    put_bits(&self.writer, tag_bits > 0, tag_bits);
    put_bits(&self.writer, k, bitlen(shape.width - 1));
    put_long_bits(&self.writer, low_bits(last, MAX(k, 1)), MAX(k, 1));
    code_tree(&self, NULL, (span){0, others, 0, last}, wide);
    return finish_writing(&self.writer, size);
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
    decoder self = {start_reading(in, size), values, -(size_t)shape.strict};
    get_bits(&self.reader, tag_bits);
    size_t others = shape.count - 1;
    unsigned k = (unsigned)get_bits(&self.reader, bitlen(shape.width - 1));
    uint64_t last = (uint64_t)(k > 0) << k | get_long_bits(&self.reader, MAX(k, 1));
    if (last > top_of(shape.width) - (others & self.step_mask)) return BF_CORRUPT;
    set_value(values, others, last + (others & self.step_mask), wide);
    code_tree(NULL, &self, (span){0, others, 0, last}, wide);
    return finish_reading(&self.reader);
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
