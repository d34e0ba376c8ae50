/* Code that every instruction set shares: kernels that the compiler vectorises well by itself, scalar loops
 * that the vector kernels fall back on, and the macro that builds a bf_kernels. The including file first
 * defines BF_KERNEL, with its target attribute, and so gets its own copy. kernels.h has each kernel's
 * contract. */
#ifndef BITFLOOR_PLAIN_LOOPS_H
#define BITFLOOR_PLAIN_LOOPS_H

#include "codecs/io/bits.h"
#include "codecs/io/gaps.h"
#include "common/integers.h"

/* ---- Kernels that the compiler vectorises ---- */

/* Each branch passes `strict` as a constant, so that the loop does not test it. */
BF_KERNEL bool ascends(const void *values, size_t count, bool strict, bool wide) {
    return strict ? ascends_as(values, count, true, wide) : ascends_as(values, count, false, wide);
}

BF_KERNEL uint64_t take_wide_gaps(const uint64_t *restrict values, size_t count, uint64_t step,
                                  uint64_t *restrict gaps) {
    return take_gaps_as(values, count, step, gaps, true);
}

BF_KERNEL size_t count_wide(const uint64_t *gaps, size_t count, unsigned width) {
    size_t wide_count = 0;
    for (size_t i = 0; i < count; i++) wide_count += gaps[i] >> width != 0;
    return wide_count;
}

BF_KERNEL void split_gaps(const uint64_t *restrict gaps, size_t count, unsigned split,
                          uint32_t *restrict upper, uint32_t *restrict lower) {
    for (size_t i = 0; i < count; i++) {
        upper[i] = (uint32_t)(gaps[i] >> split);
        lower[i] = (uint32_t)gaps[i];
    }
}

/* Each type has its own loop, so that the compiler keeps 32-bit terms in 32-bit lanes. */
BF_KERNEL term_range range_of_terms(const void *values, size_t count, bool differences, uint64_t origin,
                                    bool wide) {
    if (wide) {
        /* AVX2 compares only signed 64-bit numbers. Moving the origin by 2^63 gives them the same order. */
        uint64_t middle = origin + (UINT64_C(1) << 63);
        int64_t least = INT64_MAX, most = INT64_MIN;
        for (size_t i = 0; i < count; i++) {
            int64_t distance = (int64_t)(term_at(values, i, differences, true) - middle);
            least = MIN(least, distance);
            most = MAX(most, distance);
        }
        return (term_range){(uint64_t)least + middle, (uint64_t)most + middle};
    }
    uint32_t least = UINT32_MAX, most = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t distance = (uint32_t)term_at(values, i, differences, false) - (uint32_t)origin;
        least = MIN(least, distance);
        most = MAX(most, distance);
    }
    return (term_range){(uint32_t)(least + origin), (uint32_t)(most + origin)};
}

BF_INLINE uint64_t take_numbers_as(const void *restrict values, size_t count, column_code code,
                                   void *restrict numbers, bool wide) {
    column_operands operands = operands_of_code(code);
    uint64_t all_bits = 0;
    uint32_t narrow_bits = 0; /* keeps the compiler's vector loop in 32-bit lanes */
    for (size_t i = 0; i < count; i++) {
        uint64_t number = number_of_term(operands, term_at(values, i, code.differences, wide), wide);
        set_value(numbers, i, number, wide);
        all_bits |= number;
        narrow_bits |= (uint32_t)number;
    }
    return wide ? all_bits : narrow_bits;
}

BF_KERNEL uint64_t take_numbers(const void *restrict values, size_t count, column_code code,
                                void *restrict numbers, bool wide) {
    return wide ? take_numbers_as(values, count, code, numbers, true)
                : take_numbers_as(values, count, code, numbers, false);
}

/* Computes the size at all 32 widths at once, without branches.
 *
 * A number of n bits is an exception at the widths 0 to n - 1. So each number adds a row of n ones, followed
 * by zeros, to 32 byte counters. The row is a window into ones_then_zeros that starts at 32 - n. The numbers
 * 1, 5 and 0 add 1 0 0 0, 1 1 1 0 and 0 0 0 0, so the counts are 2 1 1 0.
 *
 * Each width then gets the sort key 32 * size + 31 - width, whose minimum is the smallest size and, among
 * equal sizes, the largest width. Sizes up to the bitmap's count as equal, because the search in
 * bf_plan_patched stops at the first of them. A width without exceptions gets the largest key. With at most
 * FEW_NUMBERS numbers, the counts fit 8 bits and the keys fit 16. */
BF_KERNEL patching best_patching(const uint32_t *numbers, size_t count, unsigned widest) {
    assert(count <= FEW_NUMBERS && widest > 0);
    static const uint8_t ones_then_zeros[64] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
                                                1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    typedef uint8_t byte_row __attribute__((vector_size(16)));
    byte_row tallies[2] = {{0}, {0}}, row;
    for (size_t i = 0; i < count; i++)
        for (size_t half = 0; half < 2; half++) {
            memcpy(&row, ones_then_zeros + 16 * half + __builtin_clzll(2 * (uint64_t)numbers[i] + 1) - 31,
                   sizeof row);
            tallies[half] += row;
        }
    const uint8_t *exceptions = (const uint8_t *)tallies;
    int16_t best_key = INT16_MAX, total = (int16_t)count, max_width = (int16_t)widest,
            bitmap_size = (int16_t)whole_bytes(count);
    for (int16_t width = 0; width < 32; width++) {
        int16_t exception_count = exceptions[width],
                high_bits = (int16_t)(exception_count * (max_width - width) + 7),
                packed_bits = (int16_t)(total * width + 7);
        int16_t size = (int16_t)(MIN((int16_t)(exception_count + 1), bitmap_size) + (high_bits >> 3) +
                                 (packed_bits >> 3));
        int16_t penalty = (int16_t)((int16_t)(exception_count - 1) >> 15 & INT16_MAX);
        int16_t key = (int16_t)((int16_t)(32 * MAX(size, bitmap_size) + 31 - width) | penalty);
        best_key = MIN(best_key, key);
    }
    unsigned width = 31 - (unsigned)best_key % 32;
    return (patching){width, exceptions[width]};
}

/* ---- Scalar loops ---- */

BF_INLINE void list_set_bits_scalar(const uint64_t *words, size_t count, uint32_t first, uint32_t *out) {
    for (size_t i = 0; i < count; i++, first += 64)
        for (uint64_t word = words[i]; word; word &= word - 1)
            *out++ = first + (uint32_t)__builtin_ctzll(word);
}

BF_INLINE void add_split_gaps_scalar(const uint32_t *upper, const uint32_t *lower, size_t count,
                                     unsigned split, uint64_t last, uint64_t step, uint64_t *values) {
    for (size_t i = 0; i < count; i++) values[i] = last += ((uint64_t)upper[i] << split) + lower[i] + step;
}

BF_INLINE void add_wide_gaps_scalar(const uint32_t *gaps, size_t count, uint64_t last, uint64_t step,
                                    uint64_t *values) {
    for (size_t i = 0; i < count; i++) values[i] = last += gaps[i] + step;
}

/* `count` may be 0. */
BF_INLINE void restore_wide_values_scalar(const uint32_t *upper, const uint32_t *lower, size_t count,
                                          unsigned split, column_code code, uint64_t *values) {
    column_operands operands = operands_of_code(code);
    uint64_t last = values[-1], summed = -(uint64_t)code.differences;
    for (size_t i = 0; i < count; i++) {
        uint64_t number = split ? ((uint64_t)upper[i] << split) + lower[i] : upper[i];
        values[i] = last = (last & summed) + term_of_number(operands, number, true);
    }
}

/* Decodes the numbers one at a time. Number i is decoded from states[i] and puts its lane's next state in
 * states[i + lanes], so no counter is needed to cycle through the lanes.
 *
 * The first loop reads each field with one unchecked 8-byte load. Each pass takes only as many numbers as
 * start 64 bits clear of the stream's end, even if every field is the longest. The second loop takes the rest
 * through a bit reader, which checks bounds and handles fields of any length. */
BF_INLINE size_t decode_bins_scalar(ans_decoder *decoder, const uint8_t *in, size_t size, size_t position,
                                    size_t count, uint64_t *restrict numbers) {
    assert(count <= BLOCK && decoder->lanes <= MOST_LANES);
    uint32_t states[BLOCK + MOST_LANES], *next = states + decoder->lanes;
    const uint64_t *lower = decoder->lower;
    memcpy(states, decoder->states, sizeof decoder->states);
    size_t at = 0;
    while (at < count && decoder->longest_field <= SHORT_FIELD && position + 64 < 8 * size) {
        size_t bits_left = 8 * size - (position + 64),
               fast_count = (count - at) * decoder->longest_field < bits_left
                                ? count
                                : at + 1 + (bits_left - 1) / decoder->longest_field;
#pragma GCC unroll 2
        for (; at < fast_count; at++) {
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

BF_INLINE size_t decode_small_bins_scalar(ans_decoder *decoder, const uint64_t *joined, const uint8_t *in,
                                          size_t size, size_t position, size_t count,
                                          uint32_t *restrict numbers) {
    assert(count <= BLOCK && decoder->lanes <= MOST_LANES && decoder->longest_field < 32);
    uint32_t states[BLOCK + MOST_LANES], *next = states + decoder->lanes;
    memcpy(states, decoder->states, sizeof decoder->states);
    const bit_reader stream = start_reading(in, size);
#pragma GCC unroll 2
    for (size_t at = 0; at < count; at++) {
        uint64_t entry = joined[states[at]], field = bits_at(&stream, position, FIELD_LENGTH(entry));
        position += FIELD_LENGTH(entry);
        next[at] = (uint32_t)(BASE_STATE(entry) + low_bits(field, STATE_LENGTH(entry)));
        numbers[at] = (uint32_t)((entry >> 32) + (field >> STATE_LENGTH(entry)));
    }
    memcpy(decoder->states, states + count, decoder->lanes * sizeof *states);
    return position;
}

/* ---- The table of kernels ---- */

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
