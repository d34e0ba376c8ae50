/* The gaps of a list after its first value, under each of gapmix's two models.
 *
 * `values` is read when encoding. When decoding it is `out`, and the values are counted from a first one of
 * 0, which is not stored. *slack is the most that the gaps can add up to, and they are taken off it. The
 * result is false if a decoder finds a gap too large, or an encoder has filled its buffer: a method that has
 * lost need not go on. */
#ifndef BITFLOOR_GAPMIX2_GAP_CHAINS_H
#define BITFLOOR_GAPMIX2_GAP_CHAINS_H

#include "codecs/adaptive/gapmix/adaptive_model.h"
#include "codecs/adaptive/gapmix/uniform_model.h"

/* A number of which nothing is known: each length up to that of `most` is as likely as any other. */
BF_INLINE uint64_t code_by_length(range_coder *coder, uint64_t most, uint64_t number, bool decoding) {
    unsigned length = (unsigned)code_upto(coder, width_of(most), width_of(number), decoding);
    if (length == 0) return 0;
    uint64_t least = UINT64_C(1) << (length - 1);
    return least + code_upto(coder, MIN(most - least, least - 1), number - least, decoding);
}

/* The adaptive model has no mean yet for the first gap over 0. Small ones get half of the chances. */
BF_INLINE uint64_t code_first_jump(range_coder *coder, uint64_t slack, uint64_t jump, bool decoding) {
    enum { SMALL_MAGNITUDES = 8 };
    uint64_t most = floor_log2(slack), k = bitlen(jump) - 1;
    if (most < SMALL_MAGNITUDES || code_branch(coder, UINT32_C(1) << 31, k < SMALL_MAGNITUDES, decoding))
        k = code_upto(coder, MIN(most, SMALL_MAGNITUDES - 1), k, decoding);
    else
        k = SMALL_MAGNITUDES + code_upto(coder, most - SMALL_MAGNITUDES, k - SMALL_MAGNITUDES, decoding);
    uint64_t least = UINT64_C(1) << k;
    return least + code_upto(coder, MIN(slack - least, least - 1), jump - least, decoding);
}

BF_INLINE bool code_adaptive_chain(range_coder *coder, adaptive_tables *tables, bf_shape shape,
                                   const void *values, void *out, uint64_t *slack, bool wide, bool decoding) {
    adaptive_model model = start_adaptive(tables, shape);
    uint64_t step = shape.strict, value = 0, left = *slack;
    size_t i = 1;
    for (; i < shape.count && left > 0 && model.jumps == 0; i++) {
        uint64_t gap = decoding ? 0 : gap_at(values, i, shape.strict, wide);
        gap_context context = context_at(coder, &model, values, i, step, wide);
        gap = code_is_zero(&context, &model, gap == 0, decoding)
                  ? 0
                  : code_first_jump(coder, left, gap, decoding);
        learn(&model, gap, false, i);
        if (decoding) set_value(out, i, value += gap + step, wide);
        left -= gap;
    }
    for (; i < shape.count && left > 0; i++) {
        uint64_t gap = decoding ? 0 : gap_at(values, i, shape.strict, wide);
        gap = code_adaptive_gap(coder, &model, values, i, step, left, gap, wide, decoding);
        if (decoding ? gap > left : coder->at > coder->size) return false;
        if (decoding) set_value(out, i, value += gap + step, wide);
        left -= gap;
    }
    for (; decoding && i < shape.count; i++) set_value(out, i, value += step, wide);
    *slack = left;
    return true;
}

/* The values from index `first` to before `end`, of which the first is at least `next`. */
BF_INLINE void code_uniform_chain(range_coder *coder, const void *values, void *out, size_t first, size_t end,
                                  uint64_t next, uint64_t step, uint64_t slack, bool wide, bool decoding) {
    uniform_model model = {0};
    for (size_t i = first; i < end; i++) {
        uint64_t gap = decoding ? 0 : value_at(values, i, wide) - next;
        if (slack > 0) gap = code_uniform_gap(coder, &model, slack, end - i, gap, decoding);
        if (decoding) set_value(out, i, next + gap, wide);
        slack -= gap;
        next += gap + step;
    }
}

#endif
