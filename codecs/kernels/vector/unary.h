/* Bitmaps of unary codes: the high parts of Elias-Fano and of Rice codes. */
#ifndef BITFLOOR_VECTOR_UNARY_H
#define BITFLOOR_VECTOR_UNARY_H

#include "codecs/kernels/vector/packing.h"

/* Takes whole words, so it may find up to 63 positions too many: the scratch array has room for them. */
BF_KERNEL bool find_set_bits(const uint8_t *bitmap, size_t size, size_t *from, size_t count,
                             uint32_t *positions) {
    assert(count > 0 && count <= BLOCK);
    size_t found = 0, byte = *from / 8;
    for (uint64_t wanted = UINT64_MAX << *from % 8; found < count; byte += 8, wanted = UINT64_MAX) {
        if (byte >= size) return false;
        uint64_t word = load_le_upto(bitmap + byte, size - byte) & wanted;
        vector first = load(lane_numbers) + (uint32_t)(8 * byte);
        for (unsigned part = 0; part < 64; part += LANES) {
            unsigned mask = word >> part & ALL_LANES;
            store(positions + found, compress(first + part, mask));
            found += ones_in(mask);
        }
    }
    size_t last_word = 8 * (byte - 8);
    *from = last_word + (positions[count - 1] - last_word) % 64 + 1;
    return true;
}

BF_KERNEL void unpack_elias_fano(const uint8_t *lows, size_t room, size_t count, unsigned width,
                                 const uint32_t *positions, uint32_t first, uint32_t step, uint32_t *out) {
    unpacker from = start_unpacking(lows, room, width);
    vector index = load(lane_numbers) + first;
    EACH_UNPACKED(from, count, LANES, {
        vector highs = (load(positions + at) - index) << shift_by(width);
        store_lanes(out + at, left, (highs | (fields & ((1U << width) - 1))) + (index & -step));
        index += LANES;
    });
}

/* Marking bytes, unlike setting bits, needs no load, so no mark waits for the one before. */
BF_KERNEL void set_bits(const uint32_t *positions, size_t count, uint8_t *bitmap, size_t size) {
    assert(size <= LONGEST_BITMAP);
    _Alignas(64) uint8_t marks[8 * LONGEST_BITMAP];
    enum { FEW = 256 }; /* bits: a short list's need not clear the rest */
#pragma GCC unroll 8
    for (size_t at = 0; at < FEW; at += VECTOR_BYTES) store(marks + at, (vector){0});
    if (8 * size > FEW)
#pragma GCC unroll 24
        for (size_t at = FEW; at < sizeof marks; at += VECTOR_BYTES) store(marks + at, (vector){0});
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) marks[positions[i]] = 0x80;
    for (size_t at = 0; at < size; at += VECTOR_BYTES / 8)
        store_le_upto(bitmap + at, MIN(size - at, VECTOR_BYTES / 8), top_bits(load(marks + 8 * at)));
}

BF_KERNEL size_t sum_quotients(const uint32_t *numbers, size_t count, unsigned width) {
    vector sums = {0};
    EACH_VECTOR(count, sums += load_lanes(numbers + at, lanes) >> shift_by(width););
    return prefix_sum(sums)[LANES - 1];
}

BF_KERNEL void put_quotients(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                             size_t size) {
    assert(count <= BLOCK);
    _Alignas(64) uint32_t positions[BLOCK];
    summer with = start_summing((summing){UINT32_MAX, 1});
    EACH_VECTOR(count, store(positions + at,
                             next_values(&with, load_lanes(numbers + at, lanes) >> shift_by(width))););
    set_bits(positions, count, bitmap, size);
}

/* The quotients 0 2 1 are the bits 1 001 01, whose ones lie at 0, 3 and 5. The zeros before a one are the sum
 * of the quotients so far: its position, less its index. That index goes into the step. */
BF_KERNEL size_t unpack_rice(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                             uint32_t *out) {
    uint16_t before_and_ends[1 + SCRATCH], *ends = before_and_ends + 1;
    size_t lows = whole_bytes(count * width), byte = lows, end = MIN(room, lows + LONGEST_READ_BITMAP);
    twins first = {0};
    for (uint16_t *next = ends; next < ends + count; byte += 8, first += 64) {
        uint8_t last_word[8];
        if (UNLIKELY(byte + 8 > end)) {
            if (byte >= end) return 0;
            store_le64(last_word, load_le_upto(in + byte, end - byte));
        }
        next = store_set_bits(next, byte + 8 > end ? last_word : in + byte, first);
    }
    if (sum) {
        summing less_index = {sum->last + (1U << width), sum->step - (1U << width)};
        sum->last =
            sum_packed(in, room, count, width, less_index, (high_parts){UNARY_HIGHS, .ends = ends}, out);
    } else {
        before_and_ends[0] = UINT16_MAX;
        unpacker from = start_unpacking(in, room, width);
        EACH_UNPACKED(from, count, LANES, {
            vector quotients = (widen_shorts(ends + at) + ~widen_shorts(before_and_ends + at)) & UINT16_MAX;
            store_lanes(out + at, left, quotients << shift_by(width) | (fields & ((1U << width) - 1)));
        });
    }
    return lows + ends[count - 1] / 8U + 1;
}

#endif
