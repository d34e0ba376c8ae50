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
    if (8 * size > FEW) {
#pragma GCC unroll 24
        for (size_t at = FEW; at < sizeof marks; at += VECTOR_BYTES) store(marks + at, (vector){0});
    }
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

/* The positions of the first `count` ones, to a scratch array. It takes whole words, from the first `most`
 * bytes on. */
BF_OPERATION bool find_ends(const uint8_t *bitmap, size_t room, size_t most, size_t count, uint16_t *ends) {
    twins first = {0};
    size_t at = 0;
    for (uint16_t *next = ends; next < ends + count; at += 8, first += 64) {
        uint8_t last_word[8];
        if (UNLIKELY(at >= most)) return false;
        if (UNLIKELY(at + 8 > room)) {
            if (at >= room) return false;
            store_le64(last_word, load_le_upto(bitmap + at, room - at));
        }
        next = store_set_bits(next, at + 8 > room ? last_word : bitmap + at, first);
    }
    return true;
}

/* The same, where the last must be in the bitmap's last byte. The loop's length is then known early. */
BF_OPERATION bool find_ends_to_size(const uint8_t *bitmap, size_t room, size_t size, size_t count,
                                    uint16_t *ends) {
    if (UNLIKELY(size + 8 > room))
        return find_ends(bitmap, room, size, count, ends) && ends[count - 1] / 8U + 1 == size;
    twins first = {0};
    uint16_t *next = ends;
    for (size_t at = 0; at < size; at += 8, first += 64) {
        if (UNLIKELY(next >= ends + count)) return false;
        next = store_set_bits(next, bitmap + at, first);
    }
    return next >= ends + count && ends[count - 1] / 8U + 1 == size;
}

BF_KERNEL void list_set_bits(const uint64_t *words, size_t count, uint32_t first, uint32_t *out,
                             size_t room) {
    vector positions = each_lane(first);
    size_t done = 0;
    for (const uint32_t *end = out + room; done < count && end - out >= 64; done++)
#pragma GCC unroll 8
        for (unsigned part = 0; part < 64; part += LANES, positions += LANES) {
            unsigned mask = words[done] >> part & ALL_LANES;
            store(out, positions + set_lanes(mask));
            out += ones_in(mask);
        }
    list_set_bits_in_turn(words + done, count - done, first + 64 * (uint32_t)done, out);
}

/* As in sum_small_twins, the low bits move to the top of a twin. Beside its high part that makes a lane,
 * which one shift brings down. It takes whole vectors only, all of which can go the quick way. */
BF_OPERATION void unpack_small_offsets(const uint8_t *lows, const uint16_t *ends, size_t count,
                                       offset_code code, uint32_t *out) {
    twins factors = (twins)load_for_gather(bf_lanes.twin_factors[code.width]);
    bytes index = load_for_gather(bf_lanes.twin_bytes[code.width]);
    vector shift = shift_by(16U - code.width);
#pragma GCC unroll 2
    for (size_t at = 0; at < count; at += 2 * LANES, lows += LANES / 4 * code.width) {
        twins low = (twins)gather(lows, index, 2U * code.width) * factors;
        twins high = (twins)load(ends + at) - (twins)load(bf_lanes.counting + at);
        store(out + at, code.base + (interleave_twins(low, high, 0) >> shift));
        store(out + at + LANES, code.base + (interleave_twins(low, high, 1) >> shift));
    }
}

BF_KERNEL bool unpack_offsets(const uint8_t *lows, size_t room, size_t size, size_t count, offset_code code,
                              uint32_t *out) {
    uint16_t ends[SCRATCH];
    size_t before = whole_bytes(count * code.width),
           written = code.may_round_up ? (count + 15) / 16 * 16 : count, done = 0;
    if (!find_ends_to_size(lows + before, room - before, size, count, ends)) return false;
    if (code.are_highs && code.width <= SMALL_TWIN) {
        done = quick_vectors(room, 2U * code.width, written / (2 * LANES)) * (2 * LANES);
        unpack_small_offsets(lows, ends, done, code, out);
        if (done >= count) return true;
    }
    uint32_t less = (uint32_t)code.are_highs << code.width;
    vector bases = code.base - (load(lane_numbers) + (uint32_t)done) * less, stride = each_lane(LANES * less);
    if (code.width == 0) {
        EACH_VECTOR(written - done,
                    store_lanes(out + done + at, lanes, bases + widen_shorts(ends + done + at));
                    bases -= stride;);
        return true;
    }
    vector shift = shift_by(code.width), mask = each_lane((1U << code.width) - 1);
    unpacker from = start_unpacking(lows + done / 8 * code.width, room - done / 8 * code.width, code.width);
    if (whole_bytes(written * code.width) > room) written = count;
    EACH_UNPACKED(from, written - done, LANES, {
        store_lanes(out + done + at, left,
                    bases + (widen_shorts(ends + done + at) << shift) + (fields & mask));
        bases -= stride;
    });
    return true;
}

/* Within a run the values lie on a line, so the heads are like exceptions that lift it, with no low bits. */
BF_KERNEL void unpack_runs(const uint8_t *heads, uint32_t *starts, size_t later, size_t count, summing from,
                           uint32_t *out) {
    uint16_t ends[SCRATCH];
    if (from.step && later > 0 && find_ends(heads, BLOCK / 8, BLOCK / 8, later, ends))
        for (size_t at = 0; at < later; at += LANES)
            store(starts + at, load(starts + at) - widen_shorts(ends + at));
    sum_packed(heads, 0, count, 0, from, (high_parts){PATCHED_HIGHS, .bitmap = heads, .totals = starts - 1},
               out);
}

/* The quotients 0 2 1 are the bits 1 001 01, whose ones lie at 0, 3 and 5. The zeros before a one are the sum
 * of the quotients so far: its position, less its index. That index goes into the step. */
BF_KERNEL size_t unpack_rice(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                             uint32_t *out) {
    uint16_t before_and_ends[1 + SCRATCH], *ends = before_and_ends + 1;
    size_t lows = whole_bytes(count * width);
    if (lows > room || !find_ends(in + lows, room - lows, LONGEST_READ_BITMAP, count, ends)) return 0;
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
