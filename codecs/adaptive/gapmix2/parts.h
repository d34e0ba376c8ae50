/* The parts of the format that several of gapmix2's methods share: the tags, substreams, and the coding of a
 * list's gaps after its first value. gapmix2.c gives the overview. */
#ifndef BITFLOOR_GAPMIX2_PARTS_H
#define BITFLOOR_GAPMIX2_PARTS_H

#include "codecs/adaptive/gapfit/stream.h"
#include "codecs/adaptive/gapmix/adaptive_model.h"
#include "codecs/adaptive/gapmix/uniform_model.h"

/* The signatures of one method's encoder and decoder. */
typedef bf_status gapmix2_encoder(ENCODER_PARAMETERS);
typedef bf_status gapmix2_decoder(DECODER_PARAMETERS);

/* ---- Tags ---- */

/* A *tag* is the first bits of a stream, which name its method. Each constant is the smallest first byte of
 * that method's streams, so a decoder can select the method by comparisons. gapfit's streams start from 0. */
enum {
    GAPMIX2_MIXED_TAG = 0x10,
    GAPMIX2_REPEATS_TAG = 0x18,
    GAPMIX2_INTERPOLATIVE_TAG = 0x20,
    GAPMIX2_WHOLE_LIST_TAG = 0x40
};
enum { GAPMIX2_MIXED_TAG_BITS = 5, GAPMIX2_REPEATS_TAG_BITS = 5, GAPMIX2_INTERPOLATIVE_TAG_BITS = 3 };

/* ---- Substreams ---- */

/* Writes a *substream*, which is a range coder's stream inside a bit stream: its size plus 1 in the Elias
 * delta code, zeros up to a byte boundary, and its `size` bytes. If the bytes do not fit in `out`, they are
 * counted but not read. */
static inline void put_substream(bit_writer *out, const uint8_t *bytes, size_t size) {
    put_delta(out, size + 1);
    put_bits(out, 0, -out->used % 8);
    if (out->size + size <= out->capacity) memcpy(out->out + out->size, bytes, size);
    out->size += size;
}

/* Returns a decoder of the next substream, and moves `in` past that substream. If the substream's size or
 * padding is invalid, the function sets in->damaged, and the decoder is still safe to use. */
static inline range_coder open_substream(gapfit_reader *in) {
    bit_reader *stream = &in->fields.reader;
    uint64_t size = read_delta(in) - 1;
    in->damaged |= get_bits(stream, -bits_read(stream) % 8) != 0;
    size_t start = check_range(in, bits_read(stream) / 8, 0, stream->size);
    size = check_range(in, size, 0, stream->size - start);
    seek_bits(stream, 8 * (start + size));
    return start_range_decoder(stream->in + start, size);
}

/* ---- Gap sequences ---- */

/* Codes the first jump (non-zero gap) of a sequence, from 1 to `slack`, and returns it. The adaptive model
 * has no useful mean yet, so the jump is coded with fixed probabilities: half for the 8 smallest magnitudes
 * together, and half for the rest. */
BF_INLINE uint64_t code_first_jump(range_coder *coder, uint64_t slack, uint64_t jump, bool decoding) {
    enum { SMALL_MAGNITUDES = 8 };
    uint64_t max = floor_log2(slack), k = bitlen(jump) - 1;
    if (max < SMALL_MAGNITUDES || code_branch(coder, UINT32_C(1) << 31, k < SMALL_MAGNITUDES, decoding))
        k = code_upto(coder, MIN(max, SMALL_MAGNITUDES - 1), k, decoding);
    else
        k = SMALL_MAGNITUDES + code_upto(coder, max - SMALL_MAGNITUDES, k - SMALL_MAGNITUDES, decoding);
    uint64_t least = UINT64_C(1) << k;
    return least + code_upto(coder, MIN(slack - least, least - 1), jump - least, decoding);
}

/* Codes a *gap sequence*: the gaps of a list after its first value, under gapmix's adaptive model.
 *
 * An encoder passes the list as `values` and NULL as `out`. A decoder passes its output array as both, and
 * gets the values relative to the first: the list 10 13 20 decodes as 3 and 10, at indexes 1 and 2. A decoder
 * neither reads nor writes index 0.
 *
 * *slack is the most that the gaps can add up to, and is reduced by their sum. Returns false if a decoder
 * finds a gap over the slack, or if an encoder stops early because its buffer is full. */
BF_INLINE bool code_gap_sequence(range_coder *coder, adaptive_tables *tables, bf_shape shape,
                                 const void *values, void *out, uint64_t *slack, bool wide, bool decoding) {
    adaptive_model model = start_adaptive_model(tables, shape);
    uint64_t step = shape.strict, value = 0, slack_left = *slack;
    size_t i = 1;
    /* The leading zeros and the first jump. */
    for (; i < shape.count && slack_left > 0 && model.jump_count == 0; i++) {
        uint64_t gap = decoding ? 0 : gap_at(values, i, shape.strict, wide);
        adaptive_context context = context_of_gap(coder, &model, values, i, step, wide);
        gap = code_is_zero(&context, &model, gap == 0, decoding)
                  ? 0
                  : code_first_jump(coder, slack_left, gap, decoding);
        learn_gap(&model, gap, false, i);
        if (decoding) set_value(out, i, value += gap + step, wide);
        slack_left -= gap;
    }
    for (; i < shape.count && slack_left > 0; i++) {
        uint64_t gap = decoding ? 0 : gap_at(values, i, shape.strict, wide);
        gap = code_adaptive_gap(coder, &model, values, i, step, slack_left, gap, wide, decoding);
        if (decoding ? gap > slack_left : coder->position > coder->size) return false;
        if (decoding) set_value(out, i, value += gap + step, wide);
        slack_left -= gap;
    }
    /* Once the slack is used up, the remaining gaps can only be 0. */
    for (; decoding && i < shape.count; i++) set_value(out, i, value += step, wide);
    *slack = slack_left;
    return true;
}

#endif
