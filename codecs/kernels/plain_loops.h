/* Kernels that the compiler vectorises well by itself. Each instruction set's file defines BF_KERNEL, with
 * its target, and gets its own copy. */
#ifndef BITFLOOR_PLAIN_LOOPS_H
#define BITFLOOR_PLAIN_LOOPS_H

#include "codecs/io/bits.h"
#include "codecs/io/gaps.h"
#include "common/integers.h"

BF_KERNEL bool ascends(const void *values, size_t count, bool strict, bool wide) {
    return strict ? ascends_as(values, count, true, wide) : ascends_as(values, count, false, wide);
}

BF_KERNEL uint64_t take_wide_gaps(const uint64_t *restrict values, size_t count, uint64_t step,
                                  uint64_t *restrict gaps) {
    return take_gaps_as(values, count, step, gaps, true);
}

BF_KERNEL size_t count_wide(const uint64_t *gaps, size_t count, unsigned width) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) found += gaps[i] >> width != 0;
    return found;
}

/* The lower numbers keep whatever else is in a gap's low 32 bits. */
BF_KERNEL void split_gaps(const uint64_t *restrict gaps, size_t count, unsigned split,
                          uint32_t *restrict upper, uint32_t *restrict lower) {
    for (size_t i = 0; i < count; i++) {
        upper[i] = (uint32_t)(gaps[i] >> split);
        lower[i] = (uint32_t)gaps[i];
    }
}

/* All the widths are sized side by side, with no branch. A number of n bits is an exception at the first n.
 * Of equal sizes the widest wins, and those up to the bitmap's all count as equal, since the search would
 * stop at the first. */
BF_KERNEL patching best_patching(const uint32_t *numbers, size_t count, unsigned widest) {
    static const uint8_t ones_then_zeros[64] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
                                                1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    typedef uint8_t sixteen __attribute__((vector_size(16)));
    sixteen tallies[2] = {{0}, {0}}, row;
    for (size_t i = 0; i < count; i++)
        for (size_t half = 0; half < 2; half++) {
            memcpy(&row, ones_then_zeros + 16 * half + __builtin_clzll(2 * (uint64_t)numbers[i] + 1) - 31,
                   sizeof row);
            tallies[half] += row;
        }
    const uint8_t *exceptions = (const uint8_t *)tallies;
    int16_t best = INT16_MAX, all = (int16_t)count, top = (int16_t)widest,
            bitmap = (int16_t)whole_bytes(count);
    for (int16_t width = 0; width < 32; width++) {
        int16_t some = exceptions[width], highs = (int16_t)(some * (top - width) + 7),
                lows = (int16_t)(all * width + 7);
        int16_t size = (int16_t)(MIN((int16_t)(some + 1), bitmap) + (highs >> 3) + (lows >> 3));
        int16_t last_if_none = (int16_t)((int16_t)(some - 1) >> 15 & INT16_MAX);
        int16_t rank = (int16_t)((int16_t)(32 * MAX(size, bitmap) + 31 - width) | last_if_none);
        best = MIN(best, rank);
    }
    unsigned width = 31 - (unsigned)best % 32;
    return (patching){width, exceptions[width]};
}

BF_INLINE void list_set_bits_in_turn(const uint64_t *words, size_t count, uint32_t first, uint32_t *out) {
    for (size_t i = 0; i < count; i++, first += 64)
        for (uint64_t word = words[i]; word; word &= word - 1)
            *out++ = first + (uint32_t)__builtin_ctzll(word);
}

BF_INLINE void add_split_gaps_in_turn(const uint32_t *upper, const uint32_t *lower, size_t count,
                                      unsigned split, uint64_t last, uint64_t step, uint64_t *values) {
    for (size_t i = 0; i < count; i++) values[i] = last += ((uint64_t)upper[i] << split) + lower[i] + step;
}

BF_INLINE void add_wide_gaps_in_turn(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step,
                                     uint64_t *values) {
    for (size_t i = 0; i < count; i++) values[i] = last += gaps[i] + step;
}

/* Number i is decoded from states[i], and leaves its lane's next state in states[i + lanes]. So the turns
 * need no counter. Away from the stream's end, a short field is one load. */
BF_INLINE size_t decode_bins_in_turn(ans_decoder *decoder, const uint8_t *in, size_t size, size_t position,
                                     size_t count, uint64_t *restrict numbers) {
    assert(count <= BLOCK && decoder->lanes <= MOST_LANES);
    uint32_t states[BLOCK + MOST_LANES], *next = states + decoder->lanes;
    const uint64_t *lower = decoder->lower;
    memcpy(states, decoder->states, sizeof decoder->states);
    size_t at = 0, bits_left = 8 * size - MIN(8 * size, position + 64);
    if (decoder->longest_field <= SHORT_FIELD) {
        size_t quick =
            count * decoder->longest_field < bits_left ? count : bits_left / (decoder->longest_field + 1);
#pragma GCC unroll 2
        for (; at < quick; at++) {
            uint32_t entry = decoder->entries[states[at]];
            uint64_t field = first_bits(load_be64(in + position / 8) << position % 8, FIELD_LENGTH(entry));
            position += FIELD_LENGTH(entry);
            next[at] = BASE_STATE(entry) + (uint32_t)low_bits(field, STATE_LENGTH(entry));
            numbers[at] = lower[BIN_OF(entry)] + (field >> STATE_LENGTH(entry));
        }
    }
    bit_reader stream = start_reading(in, size);
    for (seek_bits(&stream, position); at < count; at++) {
        uint32_t entry = decoder->entries[states[at]];
        numbers[at] =
            lower[BIN_OF(entry)] + get_long_bits(&stream, FIELD_LENGTH(entry) - STATE_LENGTH(entry));
        next[at] = BASE_STATE(entry) + (uint32_t)get_bits(&stream, STATE_LENGTH(entry));
    }
    memcpy(decoder->states, states + count, decoder->lanes * sizeof *states);
    return bits_read(&stream);
}

/* A library of only some codecs has NULL for the kernels that none of them calls, and the compiler then drops
 * their code. */
#ifdef HAS_CHOSEN_CODECS
#include "chosen_codecs.h"
#define OR_KERNEL_GROUPS(name, groups, other_codecs) | (groups) /* NOLINT(bugprone-macro-parentheses) */
enum { KERNELS_BUILT = KERNELS_NONE EACH_CHOSEN_METHOD(OR_KERNEL_GROUPS) };
#define KERNEL_MEMBER(name, group) .name = (KERNELS_BUILT & (group)) == (group) ? (name) : NULL,
#else
#define KERNEL_MEMBER(name, group) .name = (name),
#endif

/* The initialiser of a bf_kernels, from the functions of the same names in the including file. */
#define KERNEL_TABLE(isa) \
    { .name = (isa), EACH_KERNEL(KERNEL_MEMBER) }

#endif
