/* The kernels for bit packing, in which numbers of one width are stored end to end, and for patching in the
 * exceptions that are wider. */
#ifndef BITFLOOR_VECTOR_PACKING_H
#define BITFLOOR_VECTOR_PACKING_H

#include "codecs/kernels/lane_tables.h"
#include "codecs/kernels/vector/sums.h"

/* ---- Unpacking ---- */

/* Reads packed numbers one vector at a time. A lane gets a *field*: its number in the low bits, with leftover
 * bits of the stream above, which the caller masks off.
 *
 * Number i starts at bit i * width. On the *fast path*, one byte shuffle gives each lane the four bytes that
 * start with that bit's byte, and one shift drops the bits before the number. At a width of 5, number 3
 * starts at bit 15, so its lane gets bytes 1 to 4, shifted right by 7.
 *
 * The fast path needs a whole vector of room, and needs the shift plus the width to be at most 32, which
 * rules out the widths 27, 29, 30 and 31. Those widths and the end of a buffer go through extract_fields. */
typedef struct {
    const uint8_t *in;
    size_t room;
    size_t offset; /* the byte at which the next vector's numbers start */
    unsigned width;
    u8_vector index; /* the fast path's shuffle */
    vector bit;      /* the bit at which each lane's number starts, counted from `offset` */
} bit_unpacker;

BF_OPERATION bit_unpacker start_unpacking(const uint8_t *in, size_t room, unsigned width) {
    assert(width <= 32);
    vector bit = load(lane_indexes) * width;
    return (bit_unpacker){in, room, 0, width, plan_gather(bit / 8, width), bit};
}

/* Returns how many of the first `wanted` vectors can take the fast path. Vector k loads VECTOR_BYTES bytes
 * from byte k * stride, and those bytes must be within `room`. */
BF_OPERATION size_t count_fast_vectors(size_t room, unsigned width, size_t wanted) {
    uint32_t stride = LANES / 8 * width;
    if (room < VECTOR_BYTES || (width > 26 && width % 4 != 0)) return 0;
    size_t reach = room - VECTOR_BYTES + stride;
    return LIKELY(wanted * stride <= reach) ? wanted : (uint32_t)reach / stride;
}

/* Returns the 32 bits of `words` that start at each lane's `bit`. A field that starts at bit 54 is words 1
 * and 2, shifted right by 22. */
BF_OPERATION vector extract_fields(vector words, vector bit) {
    return funnel_shift(permute(words, bit / 32), permute(words, bit / 32 + 1), bit % 32);
}

/* Returns the fields of the next vector. `is_fast` must be false unless count_fast_vectors allows it. */
BF_OPERATION vector unpack_next(bit_unpacker *unpacker, bool is_fast) {
    size_t offset = unpacker->offset;
    assert(offset <= unpacker->room);
    unpacker->offset += LANES / 8 * unpacker->width;
    if (is_fast)
        return gather_bytes(unpacker->in + offset, unpacker->index, unpacker->width) >> unpacker->bit % 8;
    return extract_fields(load_upto(unpacker->in + offset, unpacker->room - offset), unpacker->bit);
}

/* Unpacks `count` numbers, and runs the statements once for each vector. `per_vector` is LANES, or 2 * LANES
 * if each field contains two numbers. The statements see `fields`, and `at`, the index of the vector's first
 * number. They also see `left`, the count to pass to store_lanes: the constant `per_vector` on the fast path,
 * and otherwise all the numbers from `at` on. */
#define EACH_UNPACKED(unpacker, count, per_vector, ...)                                                     \
    do {                                                                                                    \
        size_t at = 0,                                                                                      \
               fast_end = count_fast_vectors((unpacker).room, (unpacker).width, (count) / (per_vector)) *   \
                          (per_vector);                                                                     \
        _Pragma("GCC unroll 2") for (const size_t left = (per_vector); at < fast_end; at += (per_vector)) { \
            vector fields = unpack_next(&(unpacker), true);                                                 \
            __VA_ARGS__                                                                                     \
        }                                                                                                   \
        for (; at < (count); at += (per_vector)) {                                                          \
            size_t left = (count)-at;                                                                       \
            vector fields = unpack_next(&(unpacker), false);                                                \
            __VA_ARGS__                                                                                     \
        }                                                                                                   \
    } while (0)

/* Describes the high parts of gaps, in codes where a gap is (high << width) + low. Because a sum is linear,
 * the low bits are summed by themselves, and the prefix sum of the high parts is shifted and added to the
 * values afterwards. At a width of 2, the gaps 1 9 2 have the low bits 1 1 2 and the high parts 0 2 0. Their
 * sums are 1 2 4 and 0 2 2, which give the values 1 10 12.
 *
 * Rice codes and patching both provide the prefix sum of their high parts almost for free. */
typedef struct {
    enum { NO_HIGHS, UNARY_HIGHS, PATCHED_HIGHS } kind; /* a constant, so that inlining removes the tests */
    const uint16_t *ends;                               /* unary: the position of each number's set bit */
    const uint8_t *bitmap;                              /* patched: marks the exceptions */
    const uint32_t *totals; /* patched: points to the latest exception's prefix sum */
} high_parts;

/* Adds the shifted prefix sums of the high parts to the vector of values at index `at`. Vectors must come in
 * order.
 *
 * In a unary code, the position of a number's set bit serves as the sum (see unpack_rice). In a patched code,
 * each lane needs the sum at the latest exception up to that lane. So the function loads the LANES sums that
 * end with the vector's last exception, and each lane steps back by the exceptions above it. With four lanes,
 * exceptions in lanes 1 and 3 with the sums S1 and S2, and S0 before them, the load gives ? S0 S1 S2 and the
 * permutation gives S0 S1 S1 S2. The load reaches up to LANES items before the first sum, which is the reason
 * for BEFORE_HIGHS. */
BF_OPERATION vector add_highs(high_parts *highs, size_t at, vector shift, vector values) {
    if (highs->kind == NO_HIGHS) return values;
    if (highs->kind == UNARY_HIGHS) return values + (load_u16_as_u32(highs->ends + at) << shift);
    unsigned mask = (unsigned)load_le_upto(highs->bitmap + at / 8, LANES / 8);
    highs->totals += ones_in(mask);
    return values + (permute(load(highs->totals - (LANES - 1)), backward_ranks(mask)) << shift);
}

/* Puts even and odd values in order, adds their high parts, and stores the first MIN(left, 2 * LANES) from
 * out[at] on. */
BF_OPERATION void store_pairs(uint32_t *out, size_t at, size_t left, high_parts *highs, vector shift,
                              even_and_odd values) {
    size_t first = MIN(left, LANES);
    store_lanes(out + at, first, add_highs(highs, at, shift, interleave(values.even, values.odd, 0)));
    store_lanes(out + at + first, left - first,
                add_highs(highs, at + LANES, shift, interleave(values.even, values.odd, 1)));
}

/* Unpacks and sums gaps of 1 to MAX_SMALL_WIDTH bits in 16-bit lanes. `count` must be a multiple of 2 * LANES
 * and not 0, and every vector must qualify for the fast path.
 *
 * A shuffle gives each lane the two bytes that contain its number. AVX2 cannot shift 16-bit lanes by
 * different counts, so multiplications do the shifting. The first moves each number to the top of its lane,
 * which drops the bits after the number. The high half of a product with 2^width then brings the number down,
 * which drops the bits before it. At a width of 5, number 3 is in bits 7 to 11 of bytes 1 and 2. The factor
 * 2^4 moves it to bits 11 to 15, and the second product to bits 0 to 4.
 *
 * A gap plus the step must fit a signed 16-bit lane. The step is negative for Rice codes. */
BF_OPERATION void sum_small_gaps(const uint8_t *in, size_t count, unsigned width, gap_summer *summer,
                                 high_parts *highs, uint32_t *out) {
    assert(width > 0 && width <= MAX_SMALL_WIDTH && count > 0 && count % (2 * LANES) == 0);
    u16_vector factors = (u16_vector)load_gather_table(bf_lanes.small_factors[width]),
               step = (u16_vector){0} + (uint16_t)summer->step[0];
    u8_vector index = load_gather_table(bf_lanes.small_indexes[width]);
    u16_vector scale = (u16_vector){0} + (uint16_t)(1U << width);
    vector shift = shift_counts(width);
    /* Each vector is unpacked one iteration early, so that fewer instructions wait in the CPU for the slow
     * multiplications. */
    u16_vector gaps =
        multiply_high_u16((u16_vector)gather_bytes(in, index, 2 * width) * factors, scale) + step;
    size_t at = 0;
#pragma GCC unroll 3
    for (; at + 2 * LANES < count; at += 2 * LANES) {
        in += LANES / 4 * width;
        u16_vector next =
            multiply_high_u16((u16_vector)gather_bytes(in, index, 2 * width) * factors, scale) + step;
        store_pairs(out, at, 2 * LANES, highs, shift, next_values_of_i16(&summer->total, gaps));
        gaps = next;
    }
    store_pairs(out, at, 2 * LANES, highs, shift, next_values_of_i16(&summer->total, gaps));
}

/* Returns out[count - 1], given the `total` of the low bits and steps. The value is computed where possible,
 * because loading it would make the next block wait for the store. After a partial vector it must be loaded,
 * since the spare lanes have gone into the total. */
BF_OPERATION uint32_t last_value(uint32_t total, const high_parts *highs, unsigned width, size_t count,
                                 const uint32_t *out) {
    if (count % (2 * LANES) != 0) return out[count - 1];
    if (highs->kind == NO_HIGHS) return total;
    return total + ((highs->kind == UNARY_HIGHS ? highs->ends[count - 1] : *highs->totals) << width);
}

/* Unpacks gaps, adds their high parts, and stores the prefix sums. Returns the last value. The high parts may
 * be read up to `count` rounded up to a multiple of 2 * LANES. The method depends on the width:
 *
 *   0           No bits are read, and the values rise by the step.
 *   1 to 10     sum_small_gaps takes the whole vectors that qualify, and the next method takes the rest.
 *   11 to 16    Two neighbours are unpacked as one field of twice the width, and summed as a pair.
 *   17 to 32    Each lane has one gap. */
BF_OPERATION uint32_t sum_packed(const uint8_t *in, size_t room, size_t count, unsigned width, summing sum,
                                 high_parts highs, uint32_t *out) {
    vector mask = broadcast((uint32_t)top_of(width)), shift = shift_counts(width);
    gap_summer summer = start_gap_summer(sum);
    if (width == 0) {
        vector values = sum.last + (load(lane_indexes) + 1) * sum.step;
        EACH_VECTOR(count, {
            store_lanes(out + at, lanes, add_highs(&highs, at, (vector){0}, values));
            values += LANES * summer.step;
        });
        return last_value(sum.last + (uint32_t)count * sum.step, &highs, width, count, out);
    }
    /* With 16 lanes, most short lists fit one vector. Such a list gains nothing from pairing its gaps. */
    if (width <= 16 && (LANES == 8 || count > LANES)) {
        size_t done = width <= MAX_SMALL_WIDTH
                          ? count_fast_vectors(room, 2 * width, count / (2 * LANES)) * (2 * LANES)
                          : 0;
        if (done > 0) sum_small_gaps(in, done, width, &summer, &highs, out);
        if (done == count) return last_value(sum_total(summer.total), &highs, width, count, out);
        bit_unpacker unpacker = start_unpacking(in + done / 8 * width, room - done / 8 * width, 2 * width);
        EACH_UNPACKED(unpacker, count - done, 2 * LANES, {
            even_and_odd values = next_values_of_pairs(&summer, fields & mask, fields >> shift & mask);
            store_pairs(out, done + at, left, &highs, shift, values);
        });
    } else {
        bit_unpacker unpacker = start_unpacking(in, room, width);
        EACH_UNPACKED(
            unpacker, count, LANES,
            store_lanes(out + at, left, add_highs(&highs, at, shift, next_values(&summer, fields & mask))););
    }
    return last_value(sum_total(summer.total), &highs, width, count, out);
}

/* The general case of unpack. */
NOT_INLINED BF_KERNEL void unpack_general(const uint8_t *in, size_t room, size_t count, unsigned width,
                                          summing *sum, uint32_t *out) {
    if (sum) {
        sum->last = sum_packed(in, room, count, width, *sum, (high_parts){.kind = NO_HIGHS}, out);
        return;
    }
    uint32_t mask = (uint32_t)top_of(width);
    bit_unpacker unpacker = start_unpacking(in, room, width);
    /* The upper parts of 64-bit gaps mostly come in such blocks. The room covers every load, so none is
     * checked. */
    if (width > 26 && count == BLOCK && room >= 4 * BLOCK) {
#pragma GCC unroll 4
        for (size_t at = 0; at < BLOCK; at += LANES, in += LANES / 8 * width)
            store(out + at, extract_fields(load(in), unpacker.bit) & mask);
        return;
    }
    EACH_UNPACKED(unpacker, count, LANES, store_lanes(out + at, left, fields & mask););
}

/* The set-up of unpack_general takes a tenth of a block's time, so the usual case has a path of its own: a
 * full block of small gaps, with ample room. */
BF_KERNEL void unpack(const uint8_t *in, size_t room, size_t count, unsigned width, summing *sum,
                      uint32_t *out) {
    enum { AMPLE_ROOM = MAX_SMALL_WIDTH * BLOCK / 8 + VECTOR_BYTES };
    if (!sum || count != BLOCK || width == 0 || width > MAX_SMALL_WIDTH || room < AMPLE_ROOM) {
        unpack_general(in, room, count, width, sum, out);
        return;
    }
    gap_summer summer = start_gap_summer(*sum);
    sum_small_gaps(in, BLOCK, width, &summer, &(high_parts){.kind = NO_HIGHS}, out);
    sum->last = sum_total(summer.total);
}

/* ---- Packing ---- */

/* Writes packed numbers one vector at a time, at a width of 2 to 31.
 *
 * Lanes cannot write single bits, so each output byte is first given one owner. Two neighbouring numbers are
 * joined into a *pair* in a 64-bit lane. The pair is shifted left by its *lead*, the bit at which it starts
 * within a byte, and fills the lead with the last bits of the previous pair. Each lane then owns a whole
 * number of bytes, and one shuffle puts those bytes end to end. At a width of 5:
 *
 *   pair          0        1          2          3
 *   its bits      0 to 9   10 to 19   20 to 29   30 to 39
 *   lead          0        2          4          6
 *   takes over    none     8, 9       16 to 19   24 to 29
 *   owns bytes    0        1          2          3, 4
 *
 * If a pair is shifted out of its lane, it loses only bits that the next lane owns. From a width of 2 on, a
 * lead is never longer than a pair, so its bits all come from one lane. */
typedef struct {
    uint8_t *out;
    size_t room;
    size_t offset; /* the byte at which the next vector's numbers start */
    unsigned width;
    vector join_shift;     /* moves a pair's first number up to end at bit 31, next to the second */
    u64_vector down_shift; /* moves the joined pair down to bit 0 */
    u64_vector lead;
    u64_vector carry_shift; /* leaves the last `lead` bits of the previous joined pair */
    join_plan plan;
} bit_packer;

/* Seen as 32-bit lanes, down_shift is 32 - width in the even lanes and 0 in the odd ones, so it also serves
 * as join_shift. */
BF_OPERATION bit_packer start_packing(uint8_t *out, size_t room, unsigned width) {
    assert(width >= 2 && width < 32);
    u64_vector lead = (u64_vector)(load(lane_indexes_u64) * (2 * width)) % 8,
               down_shift = (u64_vector){0} + (32 - width);
    return (bit_packer){out,
                        room,
                        0,
                        width,
                        (vector)down_shift,
                        down_shift,
                        lead,
                        32 + width - lead,
                        plan_join((lead + 2 * width) / 8, width)};
}

/* Packs one vector of numbers, which must fit the width. `has_room_for_lead` promises that no lead exceeds
 * 32 - width, so that one right shift can replace the shifts down and up. */
BF_OPERATION void pack_next(bit_packer *packer, vector numbers, bool has_room_for_lead) {
    u64_vector joined = (u64_vector)(numbers << packer->join_shift);
    u64_vector owned = has_room_for_lead ? joined >> (packer->down_shift - packer->lead)
                                         : joined >> packer->down_shift << packer->lead;
    owned |= previous_lanes_u64(joined) >> packer->carry_shift;
    if (LIKELY(packer->offset + VECTOR_BYTES <= packer->room))
        store_joined(packer->out + packer->offset, VECTOR_BYTES, packer->plan, owned);
    else
        store_joined(packer->out + packer->offset, packer->room - packer->offset, packer->plan, owned);
    packer->offset += LANES / 8 * packer->width;
}

/* Loads `count` numbers, at most 2 * LANES, and joins each two neighbours into one number of twice the width.
 * At a width of 3, the numbers 1 and 2 become 1 | 2 << 3, which packs to the same bits. */
BF_OPERATION vector load_joined(const uint32_t *numbers, size_t count, unsigned width) {
    uint32_t mask = (1U << width) - 1;
    size_t first = MIN(count, LANES);
    return join_adjacent_u16(
        narrow_to_u16(load_lanes(numbers, first) & mask, load_lanes(numbers + first, count - first) & mask),
        width);
}

/* Widths of 0 and 32 need no packing. Numbers of up to WIDEST_JOINED bits, the limit of join_adjacent_u16,
 * are packed two per lane, which also brings a width of 1 within the packer's range. */
BF_KERNEL void pack(const uint32_t *numbers, size_t count, unsigned width, uint8_t *out, size_t room) {
    enum { WIDEST_JOINED = 14 };
    assert(width <= 32 && whole_bytes(count * width) <= room);
    if (width % 32 == 0) {
        if (width > 0) memcpy(out, numbers, 4 * count);
        return;
    }
    if (width > WIDEST_JOINED) {
        bit_packer packer = start_packing(out, room, width);
        EACH_VECTOR(count, pack_next(&packer, load_lanes(numbers + at, lanes) & ((1U << width) - 1), false););
        return;
    }
    bit_packer packer = start_packing(out, room, 2 * width);
    size_t at = 0;
#pragma GCC unroll 2
    for (; at + 2 * LANES <= count; at += 2 * LANES)
        pack_next(&packer, load_joined(numbers + at, 2 * LANES, width), true);
    if (at < count) pack_next(&packer, load_joined(numbers + at, count - at, width), true);
}

/* ---- Exceptions ---- */

BF_KERNEL size_t count_exceptions(const uint32_t *numbers, size_t count, unsigned width) {
    vector largest_fitting = broadcast((uint32_t)top_of(width));
    size_t exceptions = 0;
    EACH_VECTOR(count,
                exceptions += ones_in(greater_mask(load_lanes(numbers + at, lanes), largest_fitting)););
    return exceptions;
}

/* Stores a whole vector of compressed high parts, and advances only by the number of exceptions. */
BF_KERNEL uint32_t take_exceptions(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                                   uint32_t *highs) {
    vector all_bits = {0};
    memset(bitmap, 0, BLOCK / 8);
    EACH_VECTOR(count, {
        vector shifted = load_lanes(numbers + at, lanes) >> width;
        unsigned mask = greater_mask(shifted, (vector){0});
        memcpy(bitmap + at / 8, &mask, LANES / 8);
        store(highs, compress(shifted, mask));
        highs += ones_in(mask);
        all_bits |= shifted;
    });
    return or_of_lanes(all_bits);
}

/* Without a `sum`, expand moves the next high parts to the lanes that the bitmap marks: the high parts 2 1
 * and a mask of lanes 1 and 3 give 0 2 0 1. */
BF_KERNEL void unpack_patched(const uint8_t *in, size_t room, size_t count, unsigned width,
                              const uint8_t *bitmap, const uint32_t *highs, summing *sum, uint32_t *out) {
    if (sum) {
        sum->last = sum_packed(in, room, count, width, *sum,
                               (high_parts){PATCHED_HIGHS, .bitmap = bitmap, .totals = highs - 1}, out);
        return;
    }
    bit_unpacker unpacker = start_unpacking(in, room, width);
    EACH_UNPACKED(unpacker, count, LANES, {
        unsigned mask = (unsigned)load_le_upto(bitmap + at / 8, LANES / 8);
        store_lanes(out + at, left,
                    expand(load(highs), mask) << shift_counts(width) | (fields & ((1U << width) - 1)));
        highs += ones_in(mask);
    });
}

#endif
