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

/* So many short differences in a row are worth a branch that may be mispredicted. */
enum { STRETCH = 8 * LANES };

/* Returns a mask of the lanes that are out of order. */
BF_OPERATION unsigned put_differences(squeezer *to, vector now, vector before, size_t lanes, bool strict,
                                      uint8_t *control) {
    store_le_upto(control, (lanes + 3) / 4, squeeze_next(to, now - before, lanes));
    return ((1U << lanes) - 1) & (strict ? ~above(now, before) : above(before, now));
}

/* Goes on from index `at` while the differences are twins, and returns where it stopped. It takes too few for
 * their sum to reach 2^32, so a fall among them leaves the last value below the first. */
NOT_INLINED BF_KERNEL size_t put_short_differences(squeezer *to, const uint32_t *values, size_t at,
                                                   size_t count, bool strict, uint8_t *control,
                                                   unsigned *faults) {
    size_t vectors = MIN(MIN(count - at, UINT16_MAX), (to->room - MIN(to->size, to->room)) / 2) / (2 * LANES);
    const uint32_t *from = values + at, *end = from + vectors * (2 * LANES);
    uint8_t *data = to->data + MIN(to->size, to->room), *start = data;
    twins repeats = {0};
    for (control += at / 4; from < end; from += 2 * LANES, control += LANES / 2) {
        vector first = load(from) - load(from - 1), second = load(from + LANES) - load(from + LANES - 1);
        if (UNLIKELY(overlaps(first | second, each_lane(0xFFFF0000)))) break;
        uint64_t codes;
        twins differences = as_twins(first, second);
        repeats |= (twins)(differences == 0);
        data += squeeze_twins(differences, &codes, data);
        memcpy(control, &codes, LANES / 2);
    }
    to->size += (size_t)(data - start);
    *faults |= from[-1] < values[at - 1] || (strict && overlaps((vector)repeats, (vector)repeats));
    return (size_t)(from - values);
}

BF_KERNEL size_t put_stream_vbyte(const uint32_t *values, size_t count, bool strict, uint8_t *control,
                                  uint8_t *data, size_t room) {
    squeezer to = {.room = room};
    to.data = data; /* in the initialiser, clang-tidy would take it for read-only */
    size_t done = MIN(count, LANES);
    vector first = load_lanes(values, done);
    /* The first value follows 0, and may equal it. */
    unsigned faults =
        put_differences(&to, first, first_lanes(expand(first, ALL_LANES - 1), done), done, strict, control) &
        ~1U;
    while (done < count) {
        /* A stretch that spans little is likely to be all twins. */
        size_t plainly = STRETCH;
        if (done + 2 * LANES <= count &&
            values[MIN(done + STRETCH, count) - 1] - values[done] < STRETCH * 4096) {
            squeezer copy = to; /* the original stays in registers */
            unsigned found = 0;
            done = put_short_differences(&copy, values, done, count, strict, control, &found);
            faults |= found;
            to.size = copy.size;
            plainly = 2 * LANES;
        }
        plainly = MIN(plainly, count - done);
        EACH_VECTOR(plainly, faults |= put_differences(&to, load_lanes(values + done + at, lanes),
                                                       load_lanes(values + done + at - 1, lanes), lanes,
                                                       strict, control + (done + at) / 4););
        done += plainly;
    }
    return faults ? 0 : to.size;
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
    size_t size = 0, done = 0;
    for (; done + STRETCH <= count; done += STRETCH) {
        uint64_t all_codes = 0;
        for (size_t i = 0; i < STRETCH / 4; i += 8) all_codes |= load_le64(control + done / 4 + i);
        if (LIKELY(!(all_codes & UINT64_C(0xAAAAAAAAAAAAAAAA)) && size + 2 * STRETCH <= room)) {
            size +=
                get_short_differences(&with, control + done / 4, data + size, all_codes == 0, values + done);
            continue;
        }
#pragma GCC unroll 2
        for (size_t i = done; i < done + STRETCH; i += LANES)
            size = get_differences(&with, (uint32_t)load_le_upto(control + i / 4, LANES / 4), data, room,
                                   size, LANES, values + i);
    }
    EACH_VECTOR(count - done, {
        uint64_t codes =
            low_bits(load_le_upto(control + (done + at) / 4, (lanes + 3) / 4), 2 * (unsigned)lanes);
        size = get_differences(&with, (uint32_t)codes, data, room, size, lanes, values + done + at);
    });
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
