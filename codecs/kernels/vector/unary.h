/* The kernels that write and read bitmaps: the unary high parts of Elias-Fano and Rice codes, and seekpack's
 * bitmaps of values and of run heads. */
#ifndef BITFLOOR_VECTOR_UNARY_H
#define BITFLOOR_VECTOR_UNARY_H

#include "codecs/kernels/vector/packing.h"

/* ---- Elias-Fano ---- */

/* Each LANES bits of the bitmap serve as the mask that compresses a vector of their positions: the bits 0 1 0
 * 1 turn 64 65 66 67 into 65 67. Whole words are processed, so up to 63 extra positions are stored, for which
 * the scratch array has room. */
BF_KERNEL bool find_set_bits(const uint8_t *bitmap, size_t size, size_t *from, size_t count,
                             uint32_t *positions) {
    assert(count > 0 && count <= BLOCK);
    size_t stored = 0, byte = *from / 8;
    for (uint64_t wanted = UINT64_MAX << *from % 8; stored < count; byte += 8, wanted = UINT64_MAX) {
        if (byte >= size) return false;
        uint64_t word = load_le_upto(bitmap + byte, size - byte) & wanted;
        vector word_positions = load(lane_indexes) + (uint32_t)(8 * byte);
        for (unsigned part = 0; part < 64; part += LANES) {
            unsigned mask = word >> part & ALL_LANES;
            store(positions + stored, compress(word_positions + part, mask));
            stored += ones_in(mask);
        }
    }
    /* Positions are modulo 2^32, but the last one is in the last word read, which gives its upper bits. */
    size_t last_word = 8 * (byte - 8);
    *from = last_word + (positions[count - 1] - last_word) % 64 + 1;
    return true;
}

BF_KERNEL void unpack_elias_fano(const uint8_t *lows, size_t room, size_t count, unsigned width,
                                 const uint32_t *positions, uint32_t first, uint32_t step, uint32_t *out) {
    assert(width < 32 && step <= 1); /* so that index & -step is index * step */
    bit_unpacker unpacker = start_unpacking(lows, room, width);
    vector index = load(lane_indexes) + first;
    EACH_UNPACKED(unpacker, count, LANES, {
        vector highs = (load(positions + at) - index) << shift_counts(width);
        store_lanes(out + at, left, (highs | (fields & ((1U << width) - 1))) + (index & -step));
        index += LANES;
    });
}

/* Marks one byte per bit, and then collects the bytes' top bits: the positions 0 and 2 give the marks 80 00
 * 80 00 and the bits 1 0 1 0. Unlike setting a bit, marking a byte needs no load, so no mark waits for the
 * one before. */
BF_KERNEL void set_bits(const uint32_t *positions, size_t count, uint8_t *bitmap, size_t size) {
    assert(size <= LONGEST_BITMAP);
    _Alignas(64) uint8_t marks[8 * LONGEST_BITMAP];
    enum { SHORT_BITMAP = 256 }; /* in bits; a bitmap this short clears only its own marks */
#pragma GCC unroll 8
    for (size_t at = 0; at < SHORT_BITMAP; at += VECTOR_BYTES) store(marks + at, (vector){0});
    if (8 * size > SHORT_BITMAP) {
#pragma GCC unroll 24
        for (size_t at = SHORT_BITMAP; at < sizeof marks; at += VECTOR_BYTES) store(marks + at, (vector){0});
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) marks[positions[i]] = 0x80;
    for (size_t at = 0; at < size; at += VECTOR_BYTES / 8)
        store_le_upto(bitmap + at, MIN(size - at, VECTOR_BYTES / 8), byte_sign_mask(load(marks + 8 * at)));
}

/* ---- Rice codes and seekpack ---- */

BF_KERNEL size_t sum_quotients(const uint32_t *numbers, size_t count, unsigned width) {
    vector sums = {0};
    EACH_VECTOR(count, sums += load_lanes(numbers + at, lanes) >> shift_counts(width););
    return prefix_sum(sums)[LANES - 1];
}

/* The positions of the set bits are the prefix sums of quotient + 1, starting from -1. The quotients 0 2 1
 * give 0 3 5. */
BF_KERNEL void put_quotients(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                             size_t size) {
    assert(count <= BLOCK);
    _Alignas(64) uint32_t positions[BLOCK];
    gap_summer summer = start_gap_summer((summing){UINT32_MAX, 1});
    EACH_VECTOR(count, store(positions + at,
                             next_values(&summer, load_lanes(numbers + at, lanes) >> shift_counts(width))););
    set_bits(positions, count, bitmap, size);
}

/* Stores the positions of the first `count` set bits in `ends`, a scratch array of 16-bit numbers. Reads
 * whole 8-byte words that start within the first `max_size` bytes, with zeros for bytes beyond `room`.
 * Returns false if those words have too few set bits. `max_size` is at most LONGEST_READ_BITMAP, so that
 * every position fits 16 bits. */
BF_OPERATION bool find_ones(const uint8_t *bitmap, size_t room, size_t max_size, size_t count,
                            uint16_t *ends) {
    u16_vector first = {0};
    size_t at = 0;
    for (uint16_t *next = ends; next < ends + count; at += 8, first += 64) {
        uint8_t last_word[8];
        if (UNLIKELY(at >= max_size)) return false;
        if (UNLIKELY(at + 8 > room)) {
            if (at >= room) return false;
            store_le64(last_word, load_le_upto(bitmap + at, room - at));
        }
        next = store_set_bits(next, at + 8 > room ? last_word : bitmap + at, first);
    }
    return true;
}

/* Like find_ones, but also returns false unless the last of the `count` bits is in the last of `size` bytes.
 * The loop then depends on `size` instead of on the bits, so the CPU knows early where it ends. */
BF_OPERATION bool find_ones_in_size(const uint8_t *bitmap, size_t room, size_t size, size_t count,
                                    uint16_t *ends) {
    if (UNLIKELY(size + 8 > room))
        return find_ones(bitmap, room, size, count, ends) && ends[count - 1] / 8U + 1 == size;
    u16_vector first = {0};
    uint16_t *next = ends;
    for (size_t at = 0; at < size; at += 8, first += 64) {
        if (UNLIKELY(next >= ends + count)) return false;
        next = store_set_bits(next, bitmap + at, first);
    }
    return next >= ends + count && ends[count - 1] / 8U + 1 == size;
}

/* A word takes the vector loop only while `out` has room for all 64 of its bits, because each step stores a
 * whole vector. The scalar loop takes the remaining words. */
BF_KERNEL void list_set_bits(const uint64_t *words, size_t count, uint32_t first, uint32_t *out,
                             size_t room) {
    vector positions = broadcast(first);
    size_t done = 0;
    for (const uint32_t *end = out + room; done < count && end - out >= 64; done++)
#pragma GCC unroll 8
        for (unsigned part = 0; part < 64; part += LANES, positions += LANES) {
            unsigned mask = words[done] >> part & ALL_LANES;
            store(out, positions + set_bit_indexes(mask));
            out += ones_in(mask);
        }
    list_set_bits_scalar(words + done, count - done, first + 64 * (uint32_t)done, out);
}

/* Decodes Elias-Fano offsets of at most MAX_SMALL_WIDTH low bits. `count` must be a multiple of 2 * LANES,
 * and every vector must qualify for the fast path of bit_unpacker.
 *
 * As in sum_small_gaps, a multiplication moves the low bits to the top of a 16-bit lane. Interleaving puts
 * the high part in the 16 bits above, so that the two parts touch, and one shift brings both down. At a width
 * of 3, with h for the high part, l for the low bits and x for leftover bits:
 *
 *   hhhhhhhhhhhhhhhh lllxxxxxxxxxxxxx >> 13 = high << 3 | low */
BF_OPERATION void unpack_small_offsets(const uint8_t *lows, const uint16_t *ends, size_t count,
                                       offset_code code, uint32_t *out) {
    u16_vector factors = (u16_vector)load_gather_table(bf_lanes.small_factors[code.width]);
    u8_vector index = load_gather_table(bf_lanes.small_indexes[code.width]);
    vector shift = shift_counts(16U - code.width);
#pragma GCC unroll 2
    for (size_t at = 0; at < count; at += 2 * LANES, lows += LANES / 4 * code.width) {
        u16_vector low = (u16_vector)gather_bytes(lows, index, 2U * code.width) * factors;
        u16_vector high = (u16_vector)load(ends + at) - (u16_vector)load(bf_lanes.counting + at);
        store(out + at, code.base + (interleave_u16(low, high, 0) >> shift));
        store(out + at + LANES, code.base + (interleave_u16(low, high, 1) >> shift));
    }
}

/* unpack_small_offsets takes the vectors that it can. For the others, the offset
 * base + ((position - i) << width) + low is rearranged as (base - (i << width)) + (position << width) + low.
 * The first term is `bases`, which falls by a constant from one vector to the next, and is just the base for
 * a plain bitmap. */
BF_KERNEL bool unpack_offsets(const uint8_t *lows, size_t room, size_t size, size_t count, offset_code code,
                              uint32_t *out) {
    uint16_t ends[SCRATCH];
    size_t lows_size = whole_bytes(count * code.width),
           written = code.may_round_up ? (count + 15) / 16 * 16 : count, done = 0;
    if (!find_ones_in_size(lows + lows_size, room - lows_size, size, count, ends)) return false;
    if (code.are_highs && code.width <= MAX_SMALL_WIDTH) {
        done = count_fast_vectors(room, 2U * code.width, written / (2 * LANES)) * (2 * LANES);
        unpack_small_offsets(lows, ends, done, code, out);
        if (done >= count) return true;
    }
    uint32_t index_weight = (uint32_t)code.are_highs << code.width;
    vector bases = code.base - (load(lane_indexes) + (uint32_t)done) * index_weight,
           stride = broadcast(LANES * index_weight);
    if (code.width == 0) {
        EACH_VECTOR(written - done,
                    store_lanes(out + done + at, lanes, bases + load_u16_as_u32(ends + done + at));
                    bases -= stride;);
        return true;
    }
    vector shift = shift_counts(code.width), mask = broadcast((1U << code.width) - 1);
    bit_unpacker unpacker =
        start_unpacking(lows + done / 8 * code.width, room - done / 8 * code.width, code.width);
    /* Do not round up if the extra numbers' low bits would be beyond the buffer. */
    if (whole_bytes(written * code.width) > room) written = count;
    EACH_UNPACKED(unpacker, written - done, LANES, {
        store_lanes(out + done + at, left,
                    bases + (load_u16_as_u32(ends + done + at) << shift) + (fields & mask));
        bases -= stride;
    });
    return true;
}

/* Without heads, the values would be on one line. Each head lifts the line from its index on, just as an
 * exception does among gaps of width 0, so sum_packed can decode the runs. The total lift is the run's start,
 * less index * step, which the line has already risen. With from = {10, 1}, a head at index 2 and a start of
 * 9, the line is 11 12 13 14 and the lift is 9 - 2, which gives 11 12 20 21. */
BF_KERNEL void unpack_runs(const uint8_t *heads, uint32_t *starts, size_t head_count, size_t count,
                           summing from, uint32_t *out) {
    assert(from.step <= 1);
    uint16_t ends[SCRATCH];
    if (from.step && head_count > 0 && find_ones(heads, BLOCK / 8, BLOCK / 8, head_count, ends))
        for (size_t at = 0; at < head_count; at += LANES)
            store(starts + at, load(starts + at) - load_u16_as_u32(ends + at));
    sum_packed(heads, 0, count, 0, from, (high_parts){PATCHED_HIGHS, .bitmap = heads, .totals = starts - 1},
               out);
}

/* The quotients 0 2 1 are the bits 1 001 01, which are set at positions 0, 3 and 5. Position i, less i, is
 * the number of zeros before that bit, and so the prefix sum of the quotients: 0 2 3.
 *
 * With a `sum`, sum_packed adds position << width to each value, which is i << width too much. Lowering the
 * step by 1 << width cancels the excess, and `last` is raised once because i starts at 0. Without a `sum`, a
 * quotient is its position, less the previous position, less 1, where -1 precedes the first position. */
BF_KERNEL size_t unpack_rice(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                             uint32_t *out) {
    uint16_t before_and_ends[1 + SCRATCH], *ends = before_and_ends + 1;
    size_t lows_size = whole_bytes(count * width);
    if (lows_size > room || !find_ones(in + lows_size, room - lows_size, LONGEST_READ_BITMAP, count, ends))
        return 0;
    if (sum) {
        summing less_index = {sum->last + (1U << width), sum->step - (1U << width)};
        sum->last =
            sum_packed(in, room, count, width, less_index, (high_parts){UNARY_HIGHS, .ends = ends}, out);
    } else {
        before_and_ends[0] = UINT16_MAX;
        bit_unpacker unpacker = start_unpacking(in, room, width);
        EACH_UNPACKED(unpacker, count, LANES, {
            vector quotients =
                (load_u16_as_u32(ends + at) + ~load_u16_as_u32(before_and_ends + at)) & UINT16_MAX;
            store_lanes(out + at, left, quotients << shift_counts(width) | (fields & ((1U << width) - 1)));
        });
    }
    return lows_size + ends[count - 1] / 8U + 1;
}

#endif
