/* Codes of whole bytes: Stream VByte and LEB128. Where two vectors of numbers all take one byte or two, as in
 * most lists, they go as twins. */
#ifndef BITFLOOR_VECTOR_BYTE_CODES_H
#define BITFLOOR_VECTOR_BYTE_CODES_H

#include "codecs/kernels/vector/sums.h"

/* Like the other writers, it goes on counting when the buffer is full. */
typedef struct {
    uint8_t *data;
    size_t room, size;
} squeezer;

/* Returns the codes. The lanes past the end are zeros, which have code 0 and one byte each. */
BF_OPERATION uint32_t squeeze_next(squeezer *to, vector numbers, size_t lanes) {
    uint32_t codes;
    size_t used = MIN(to->size, to->room);
    to->size += LIKELY(to->size + VECTOR_BYTES <= to->room)
                    ? squeeze(numbers, &codes, to->data + to->size, VECTOR_BYTES)
                    : squeeze(numbers, &codes, to->data + used, to->room - used);
    to->size -= LANES - lanes;
    return codes;
}

/* ---- Stream VByte ---- */

/* Returns whether the values ascend. The first of a list follows 0, and may equal it. */
BF_OPERATION bool put_differences(squeezer *to, const uint32_t *values, size_t at, size_t lanes, bool strict,
                                  uint8_t *control) {
    vector now = load_lanes(values + at, lanes);
    vector before =
        LIKELY(at > 0) ? load_lanes(values + at - 1, lanes) : first_lanes(expand(now, ALL_LANES - 1), lanes);
    unsigned compared = (1U << lanes) - 1 - (at == 0);
    store_le_upto(control + at / 4, (lanes + 3) / 4, squeeze_next(to, now - before, lanes));
    return !(compared & (strict ? ~above(now, before) : above(before, now)));
}

/* Goes on from index `at` while the differences are twins, and returns where it stopped. Such differences can
 * hide a fall only by passing 2^32, which leaves a value below the one 2 * LANES before it. */
NOT_INLINED BF_KERNEL size_t put_short_differences(squeezer *to, const uint32_t *values, size_t at,
                                                   size_t count, uint8_t *control, bool *has_repeats) {
    twins repeats = {0};
    size_t size = to->size, room = to->room;
    for (uint8_t *data = to->data; at + 2 * LANES <= count && size + VECTOR_BYTES <= room; at += 2 * LANES) {
        const uint32_t *from = values + at;
        vector first = load(from) - load(from - 1), second = load(from + LANES) - load(from + LANES - 1);
        if (UNLIKELY(overlaps(first | second, each_lane(0xFFFF0000)))) break;
        if (UNLIKELY(from[2 * LANES - 1] < from[-1])) break;
        uint64_t codes;
        twins differences = as_twins(first, second);
        repeats |= (twins)(differences == 0);
        size += squeeze_twins(differences, &codes, data + size);
        memcpy(control + at / 4, &codes, LANES / 2);
    }
    to->size = size;
    *has_repeats |= overlaps((vector)repeats, (vector)repeats);
    return at;
}

BF_KERNEL size_t put_stream_vbyte(const uint32_t *values, size_t count, bool strict, uint8_t *control,
                                  uint8_t *data, size_t room) {
    squeezer to = {data, room, 0};
    bool ascends = true, has_repeats = false;
    size_t at = 0;
    while (at + LANES <= count) {
        ascends &= put_differences(&to, values, at, LANES, strict, control);
        at += LANES;
        /* Where one of the last two differences was long, so is one of the next, most likely. */
        if (at + 2 * LANES <= count && values[at - 1] - values[at - 3] <= 2 * UINT16_MAX)
            at = put_short_differences(&to, values, at, count, control, &has_repeats);
    }
    if (at < count) ascends &= put_differences(&to, values, at, count - at, strict, control);
    return ascends && !(strict && has_repeats) ? to.size : 0;
}

/* Returns the size after them. */
BF_OPERATION size_t get_differences(summer *with, uint32_t codes, const uint8_t *data, size_t room,
                                    size_t size, size_t lanes, uint32_t *values) {
    vector differences;
    size += LIKELY(size + VECTOR_BYTES <= room)
                ? spread(codes, data + size, VECTOR_BYTES, &differences)
                : spread(codes, data + MIN(size, room), room - MIN(size, room), &differences);
    store_lanes(values, lanes, next_values(with, differences));
    return size - (LANES - lanes);
}

BF_OPERATION void store_in_order(uint32_t *to, even_and_odd values) {
    store(to, interleave(values.even, values.odd, 0));
    store(to + LANES, interleave(values.even, values.odd, 1));
}

/* A stretch is long enough to be worth a branch that may be mispredicted, on how long its longest difference
 * is. */
enum { STRETCH = 64 };

/* For a stretch with no difference over 2 bytes, and room for any such. Returns its size. */
BF_OPERATION size_t get_short_differences(summer *with, const uint8_t *control, const uint8_t *data,
                                          bool are_bytes, uint32_t *values) {
    if (are_bytes) {
#pragma GCC unroll 4
        for (size_t at = 0; at < STRETCH; at += 2 * LANES)
            store_in_order(values + at, next_values_of_small_twins(&with->total, bytes_as_twins(data + at)));
        return STRETCH;
    }
    size_t size = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < STRETCH; at += 2 * LANES) {
        vector both;
        size += spread_twins(load_le_upto(control + at / 4, LANES / 2), data + size, &both);
        store_in_order(values + at, next_values_of_twins(with, both & UINT16_MAX, both >> 16));
    }
    return size;
}

BF_KERNEL size_t get_stream_vbyte(const uint8_t *control, const uint8_t *data, size_t room, size_t count,
                                  uint32_t *values) {
    summer with = start_summing((summing){0, 0});
    size_t size = 0, at = 0;
    for (; at + STRETCH <= count; at += STRETCH) {
        uint64_t all_codes = load_le64(control + at / 4) | load_le64(control + at / 4 + 8);
        if (LIKELY(!(all_codes & UINT64_C(0xAAAAAAAAAAAAAAAA)) && size + 2 * STRETCH <= room)) {
            size += get_short_differences(&with, control + at / 4, data + size, all_codes == 0, values + at);
            continue;
        }
#pragma GCC unroll 2
        for (size_t i = at; i < at + STRETCH; i += LANES)
            size = get_differences(&with, (uint32_t)load_le_upto(control + i / 4, LANES / 4), data, room,
                                   size, LANES, values + i);
    }
    for (; at < count; at += LANES) {
        size_t lanes = MIN(count - at, LANES);
        uint64_t codes = low_bits(load_le_upto(control + at / 4, (lanes + 3) / 4), 2 * (unsigned)lanes);
        size = get_differences(&with, (uint32_t)codes, data, room, size, lanes, values + at);
    }
    return size;
}

/* ---- LEB128 ---- */

/* Once each septet has a byte, and the top bit where a higher one is not 0, what is left is Stream VByte's
 * squeeze. */
BF_OPERATION vector as_septets(vector numbers) {
    numbers = (numbers & 0x3FFF) | (numbers & 0xFFFC000) << 2;
    numbers += numbers & 0x3F803F80;
    return numbers | (((numbers >> 8 | numbers >> 16 | numbers >> 24) + 0x7F7F7F) & 0x808080);
}

BF_KERNEL size_t put_varints(const uint32_t *numbers, size_t count, uint8_t *out, size_t room) {
    squeezer to = {out, room, 0};
    size_t at = 0;
    for (; at + 2 * LANES <= count; at += 2 * LANES) {
        vector first = load(numbers + at), second = load(numbers + at + LANES);
        if (UNLIKELY(overlaps(first | second, each_lane(~0x3FFFU)) || to.size + VECTOR_BYTES > room)) {
            squeeze_next(&to, as_septets(first), LANES);
            squeeze_next(&to, as_septets(second), LANES);
            continue;
        }
        uint64_t codes;
        twins both = as_twins(first, second), upper = both & 0x3F80;
        to.size += squeeze_twins((both + upper) | (~(twins)(upper == 0) & 0x80), &codes, out + to.size);
    }
    for (; at < count; at += LANES) {
        size_t lanes = MIN(count - at, LANES);
        squeeze_next(&to, as_septets(load_lanes(numbers + at, lanes)), lanes);
    }
    return to.size;
}

/* The top bits of all the bytes show where every number starts, so none waits for the length of the one
 * before. A lane takes the four bytes from its start, and drops those after the first that has no top bit. */
BF_KERNEL varint_count get_varints(const uint8_t *in, size_t room, uint32_t *numbers) {
    _Alignas(64) uint8_t padded[VARINT_CHUNK + VECTOR_BYTES];
    uint64_t is_there = UINT64_MAX, goes_on = 0;
    if (UNLIKELY(room < sizeof padded)) {
        for (size_t at = 0; at < sizeof padded; at += VECTOR_BYTES)
            store(padded + at, at < room ? load_upto(in + at, room - at) : (vector){0});
        in = padded;
        is_there = top_of((unsigned)room);
    }
    for (size_t at = 0; at < VARINT_CHUNK; at += VECTOR_BYTES)
        goes_on |= (uint64_t)top_bits(load(in + at)) << at;
    uint64_t too_long = goes_on & goes_on >> 1 & goes_on >> 2 & goes_on >> 3;
    uint64_t ends = ~goes_on & is_there & ((too_long & -too_long) - 1), starts = ends << 1 | 1;
#pragma GCC unroll 8
    for (size_t at = 0; at < VARINT_CHUNK; at += LANES) {
        unsigned mask = starts >> at & ALL_LANES;
        vector words = words_from(in + at, mask);
        store(numbers, join_septets(words & 0x7F7F7F7F & ((~words & 0x80808080) - 1)));
        numbers += ones_in(mask);
    }
    return (varint_count){ones_in(ends), width_of(ends)};
}

#endif
