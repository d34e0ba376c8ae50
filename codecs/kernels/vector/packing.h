/* Numbers of one width, end to end. */
#ifndef BITFLOOR_VECTOR_PACKING_H
#define BITFLOOR_VECTOR_PACKING_H

#include "codecs/kernels/lane_tables.h"
#include "codecs/kernels/vector/sums.h"

/* ---- Unpacking ---- */

/* Number i starts at bit i * width. Its lane gets the four bytes from the one with that bit, and shifts the
 * rest away. At a width of 5, lane 3 starts at bit 15: bytes 1 to 4, shifted right by 7.
 *
 * That needs the shift and the width to fit 32 bits. Other widths, and the last numbers of a buffer, go a
 * slower way, through the two words that each lies in. Either way, what follows a number is left above it. */
typedef struct {
    const uint8_t *in;
    size_t room, offset;
    unsigned width;
    bytes index;
    vector bit;
} unpacker;

BF_OPERATION unpacker start_unpacking(const uint8_t *in, size_t room, unsigned width) {
    assert(width <= 32);
    vector bit = load(lane_numbers) * width;
    return (unpacker){in, room, 0, width, plan_gather(bit / 8, width), bit};
}

/* How many of the first `wanted` vectors can go the quick way. */
BF_OPERATION size_t quick_vectors(size_t room, unsigned width, size_t wanted) {
    uint32_t stride = LANES / 8 * width;
    if (room < VECTOR_BYTES || (width > 26 && width % 4 != 0)) return 0;
    size_t reach = room - VECTOR_BYTES + stride;
    return LIKELY(wanted * stride <= reach) ? wanted : (uint32_t)reach / stride;
}

BF_OPERATION vector fields_in(vector words, vector bit) {
    return funnel(permute(words, bit / 32), permute(words, bit / 32 + 1), bit % 32);
}

BF_OPERATION vector unpack_next(unpacker *from, bool quickly) {
    size_t offset = from->offset;
    assert(offset <= from->room);
    from->offset += LANES / 8 * from->width;
    if (quickly) return gather(from->in + offset, from->index, from->width) >> from->bit % 8;
    return fields_in(load_upto(from->in + offset, from->room - offset), from->bit);
}

/* Runs the statements for each vector that `from` unpacks, as `fields`. That has `each` of the `count`
 * numbers, from index `at`; `left` is how many there are from there on, or just `each` where that is known to
 * be all right. */
#define EACH_UNPACKED(from, count, each, ...)                                                           \
    do {                                                                                                \
        size_t at = 0, quick_end = quick_vectors((from).room, (from).width, (count) / (each)) * (each); \
        _Pragma("GCC unroll 2") for (const size_t left = (each); at < quick_end; at += (each)) {        \
            vector fields = unpack_next(&(from), true);                                                 \
            __VA_ARGS__                                                                                 \
        }                                                                                               \
        for (; at < (count); at += (each)) {                                                            \
            size_t left = (count)-at;                                                                   \
            vector fields = unpack_next(&(from), false);                                                \
            __VA_ARGS__                                                                                 \
        }                                                                                               \
    } while (0)

/* A gap is its packed low bits and, in some codes, a high part. Sums are linear, so the high parts are not
 * put into the gaps: their running sum is added to the values, and each code has a cheap way to that. */
typedef struct {
    enum { NO_HIGHS, UNARY_HIGHS, PATCHED_HIGHS } kind; /* a constant */
    const uint16_t *ends;                               /* unary: where each number's code ends */
    const uint8_t *bitmap;                              /* patched: which numbers have one */
    const uint32_t *totals; /* and the sum of all so far, followed by those to come */
} high_parts;

BF_OPERATION vector with_highs(high_parts *highs, size_t at, vector shift, vector values) {
    if (highs->kind == NO_HIGHS) return values;
    if (highs->kind == UNARY_HIGHS) return values + (widen_shorts(highs->ends + at) << shift);
    unsigned mask = (unsigned)load_le_upto(highs->bitmap + at / 8, LANES / 8);
    highs->totals += ones_in(mask);
    return values + (permute(load(highs->totals - (LANES - 1)), ranks_from_the_end(mask)) << shift);
}

BF_OPERATION void store_twins(uint32_t *out, size_t at, size_t left, high_parts *highs, vector shift,
                              even_and_odd values) {
    size_t first = MIN(left, LANES);
    store_lanes(out + at, first, with_highs(highs, at, shift, interleave(values.even, values.odd, 0)));
    store_lanes(out + at + first, left - first,
                with_highs(highs, at + LANES, shift, interleave(values.even, values.odd, 1)));
}

/* Up to a width of SMALL_TWIN, a number and the bits before it in its byte fit a twin. One multiplication
 * then shifts each to the top by its own amount, and another brings it down. This takes whole vectors only,
 * all of which can go the quick way. */
BF_OPERATION void sum_small_twins(const uint8_t *in, size_t count, unsigned width, summer *with,
                                  high_parts *highs, uint32_t *out) {
    twins factors = (twins)load_for_gather(bf_lanes.twin_factors[width]),
          step = (twins){0} + (uint16_t)with->step[0];
    bytes index = load_for_gather(bf_lanes.twin_bytes[width]);
    twins scale = (twins){0} + (uint16_t)(1U << width);
    vector shift = shift_by(width);
    /* Each vector is unpacked a round early, so that fewer instructions wait in the CPU for its long
     * multiplications. */
    twins gaps = upper_products((twins)gather(in, index, 2 * width) * factors, scale) + step;
    size_t at = 0;
#pragma GCC unroll 3
    for (; at + 2 * LANES < count; at += 2 * LANES) {
        in += LANES / 4 * width;
        twins next = upper_products((twins)gather(in, index, 2 * width) * factors, scale) + step;
        store_twins(out, at, 2 * LANES, highs, shift, next_values_of_small_twins(&with->total, gaps));
        gaps = next;
    }
    store_twins(out, at, 2 * LANES, highs, shift, next_values_of_small_twins(&with->total, gaps));
}

/* Read back from memory, the last value would make the next block wait for the store. Only a partial vector,
 * whose other lanes have gone into the total, needs that. */
BF_OPERATION uint32_t last_value(uint32_t total, const high_parts *highs, unsigned width, size_t count,
                                 const uint32_t *out) {
    if (count % (2 * LANES) != 0) return out[count - 1];
    if (highs->kind == NO_HIGHS) return total;
    return total + ((highs->kind == UNARY_HIGHS ? highs->ends[count - 1] : *highs->totals) << width);
}

/* Returns the last value. The high parts may be read up to a multiple of 2 * LANES. */
BF_OPERATION uint32_t sum_packed(const uint8_t *in, size_t room, size_t count, unsigned width, summing sum,
                                 high_parts highs, uint32_t *out) {
    vector mask = each_lane((uint32_t)top_of(width)), shift = shift_by(width);
    summer with = start_summing(sum);
    if (width == 0) {
        vector values = sum.last + (load(lane_numbers) + 1) * sum.step;
        EACH_VECTOR(count, {
            store_lanes(out + at, lanes, with_highs(&highs, at, (vector){0}, values));
            values += LANES * with.step;
        });
        return last_value(sum.last + (uint32_t)count * sum.step, &highs, width, count, out);
    }
    if (width <= 16 && (LANES == 8 || count > LANES)) { /* 16 lanes hold most short lists whole */
        size_t done =
            width <= SMALL_TWIN ? quick_vectors(room, 2 * width, count / (2 * LANES)) * (2 * LANES) : 0;
        if (done > 0) sum_small_twins(in, done, width, &with, &highs, out);
        if (done == count) return last_value(total_of(with.total), &highs, width, count, out);
        unpacker from = start_unpacking(in + done / 8 * width, room - done / 8 * width, 2 * width);
        EACH_UNPACKED(from, count - done, 2 * LANES, {
            even_and_odd values = next_values_of_twins(&with, fields & mask, fields >> shift & mask);
            store_twins(out, done + at, left, &highs, shift, values);
        });
    } else {
        unpacker from = start_unpacking(in, room, width);
        EACH_UNPACKED(
            from, count, LANES,
            store_lanes(out + at, left, with_highs(&highs, at, shift, next_values(&with, fields & mask))););
    }
    return last_value(total_of(with.total), &highs, width, count, out);
}

NOT_INLINED BF_KERNEL void unpack_any(const uint8_t *in, size_t room, size_t count, unsigned width,
                                      summing *sum, uint32_t *out) {
    if (sum) {
        sum->last = sum_packed(in, room, count, width, *sum, (high_parts){.kind = NO_HIGHS}, out);
        return;
    }
    uint32_t mask = (uint32_t)top_of(width);
    unpacker from = start_unpacking(in, room, width);
    if (width > 26 && count == BLOCK && room >= 4 * BLOCK) { /* as the upper plane of most wide blocks is */
#pragma GCC unroll 4
        for (size_t at = 0; at < BLOCK; at += LANES, in += LANES / 8 * width)
            store(out + at, fields_in(load(in), from.bit) & mask);
        return;
    }
    EACH_UNPACKED(from, count, LANES, store_lanes(out + at, left, fields & mask););
}

/* Setting up for any case takes a tenth of a block's time, so the usual one goes by itself. */
BF_KERNEL void unpack(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                      uint32_t *out) {
    enum { AMPLE_ROOM = SMALL_TWIN * BLOCK / 8 + VECTOR_BYTES };
    if (!sum || count != BLOCK || width == 0 || width > SMALL_TWIN || room < AMPLE_ROOM) {
        unpack_any(in, room, count, width, sum, out);
        return;
    }
    summer with = start_summing(*sum);
    sum_small_twins(in, BLOCK, width, &with, &(high_parts){.kind = NO_HIGHS}, out);
    sum->last = total_of(with.total);
}

/* ---- Packing ---- */

/* Lanes cannot write single bits, so each byte of the output is first given one owner. Neighbours join into
 * pairs in 64-bit lanes. Each pair then moves up to its place within a byte and takes in the bits that the
 * pair before left over, after which it owns a whole number of bytes, and one shuffle closes those up. At a
 * width of 5:
 *
 *   pair         0       1        2        3
 *   its bits     0 to 9  10 to 19 20 to 29 30 to 39
 *   takes in     none    8, 9     16 to 19 24 to 29
 *   owns bytes   0       1        2        3, 4
 *
 * A pair that is shifted out of its lane loses only bits that the next one owns. From a width of 2 on, what a
 * pair takes in all comes from the one pair before it. */
typedef struct {
    uint8_t *out;
    size_t room, offset;
    unsigned width;
    vector rise; /* of a pair's first number, to meet its second */
    pairs fall, lead, left_over;
    joiner plan;
} packer;

BF_OPERATION packer start_packing(uint8_t *out, size_t room, unsigned width) {
    assert(width >= 2 && width < 32);
    pairs lead = (pairs)(load(pair_numbers) * (2 * width)) % 8, fall = (pairs){0} + (32 - width);
    return (packer){out,
                    room,
                    0,
                    width,
                    (vector)fall,
                    fall,
                    lead,
                    32 + width - lead,
                    make_joiner((lead + 2 * width) / 8, width)};
}

/* The numbers fit the width. Where that leaves room for the lead, one shift does for two. */
BF_OPERATION void pack_next(packer *to, vector numbers, bool has_room_for_lead) {
    pairs met = (pairs)(numbers << to->rise);
    pairs two = has_room_for_lead ? met >> (to->fall - to->lead) : met >> to->fall << to->lead;
    two |= previous_pairs(met) >> to->left_over;
    if (LIKELY(to->offset + VECTOR_BYTES <= to->room))
        store_joined(to->out + to->offset, VECTOR_BYTES, to->plan, two);
    else
        store_joined(to->out + to->offset, to->room - to->offset, to->plan, two);
    to->offset += LANES / 8 * to->width;
}

/* Two vectors of numbers, of which `count` are there, as one of twice the width. */
BF_OPERATION vector load_joined(const uint32_t *numbers, size_t count, unsigned width) {
    uint32_t mask = (1U << width) - 1;
    size_t first = MIN(count, LANES);
    return join_twins(
        as_twins(load_lanes(numbers, first) & mask, load_lanes(numbers + first, count - first) & mask),
        width);
}

BF_KERNEL void pack(const uint32_t *numbers, size_t count, unsigned width, uint8_t *out, size_t room) {
    enum { WIDEST_JOINED = 14 };
    assert(width <= 32 && whole_bytes(count * width) <= room);
    if (width % 32 == 0) {
        if (width > 0) memcpy(out, numbers, 4 * count);
        return;
    }
    if (width > WIDEST_JOINED) {
        packer to = start_packing(out, room, width);
        EACH_VECTOR(count, pack_next(&to, load_lanes(numbers + at, lanes) & ((1U << width) - 1), false););
        return;
    }
    packer to = start_packing(out, room, 2 * width);
    size_t at = 0;
#pragma GCC unroll 2
    for (; at + 2 * LANES <= count; at += 2 * LANES)
        pack_next(&to, load_joined(numbers + at, 2 * LANES, width), true);
    if (at < count) pack_next(&to, load_joined(numbers + at, count - at, width), true);
}

#endif
