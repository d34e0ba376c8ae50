/* The kernels for codes of whole bytes: Stream VByte (Lemire, Kurz and Rupp) and LEB128. Both encoders drop
 * each number's high zero bytes with the operation `squeeze`. In most lists, two whole vectors of numbers
 * take one or two bytes each, and are then handled together in 16-bit lanes. */
#ifndef BITFLOOR_VECTOR_BYTE_CODES_H
#define BITFLOOR_VECTOR_BYTE_CODES_H

#include "codecs/kernels/vector/sums.h"

/* An output buffer. As in a byte_writer, `size` keeps counting after `room` is used up, but nothing more is
 * stored. */
typedef struct {
    uint8_t *data;
    size_t room, size;
} squeeze_writer;

/* Appends the first `lanes` numbers without their high zero bytes, and returns their 2-bit codes. The other
 * lanes must be 0. Each of them then has the code 0 and takes one byte, which is subtracted again. */
BF_OPERATION uint32_t squeeze_next(squeeze_writer *writer, vector numbers, size_t lanes) {
    uint32_t codes;
    size_t used = MIN(writer->size, writer->room);
    writer->size += LIKELY(writer->size + VECTOR_BYTES <= writer->room)
                        ? squeeze(numbers, &codes, writer->data + writer->size, VECTOR_BYTES)
                        : squeeze(numbers, &codes, writer->data + used, writer->room - used);
    writer->size -= LANES - lanes;
    return codes;
}

/* ---- Stream VByte ---- */

/* The kernels choose between the 16-bit and the 32-bit path once per *stretch* of this many numbers, which is
 * long enough to pay for a mispredicted branch. */
enum { VBYTE_STRETCH = 8 * LANES };

/* Encodes current - previous for the first `lanes` lanes, control bytes included. Returns the mask of the
 * lanes that are out of order. */
BF_OPERATION unsigned put_differences(squeeze_writer *writer, vector current, vector previous, size_t lanes,
                                      bool strict, uint8_t *control) {
    store_le_upto(control, (lanes + 3) / 4, squeeze_next(writer, current - previous, lanes));
    return ((1U << lanes) - 1) &
           (strict ? ~greater_mask(current, previous) : greater_mask(previous, current));
}

/* Encodes values from index `at` on, two vectors at a time, while their differences fit 16 bits and the
 * buffer has two bytes for each. Returns the index at which it stopped, and makes *faults nonzero if the
 * values were out of order. `at` must be a multiple of 4 and not 0.
 *
 * The order needs no comparison per value. A descent can look like a small difference only by wrapping
 * around, as from 0xFFFFFFFF to 2. One call takes fewer than 2^16 differences, whose sum is under 2^32, so a
 * wrap leaves the last value below the value before the first. */
NOT_INLINED BF_KERNEL size_t put_short_differences(squeeze_writer *writer, const uint32_t *values, size_t at,
                                                   size_t count, bool strict, uint8_t *control,
                                                   unsigned *faults) {
    size_t vectors =
        MIN(MIN(count - at, UINT16_MAX), (writer->room - MIN(writer->size, writer->room)) / 2) / (2 * LANES);
    const uint32_t *from = values + at, *end = from + vectors * (2 * LANES);
    uint8_t *data = writer->data + MIN(writer->size, writer->room), *start = data;
    u16_vector repeats = {0};
    for (control += at / 4; from < end; from += 2 * LANES, control += LANES / 2) {
        vector first = load(from) - load(from - 1), second = load(from + LANES) - load(from + LANES - 1);
        if (UNLIKELY(shares_bits(first | second, broadcast(0xFFFF0000)))) break;
        uint64_t codes;
        u16_vector differences = narrow_to_u16(first, second);
        repeats |= (u16_vector)(differences == 0);
        data += squeeze_u16(differences, &codes, data);
        memcpy(control, &codes, LANES / 2);
    }
    writer->size += (size_t)(data - start);
    *faults |= from[-1] < values[at - 1] || (strict && shares_bits((vector)repeats, (vector)repeats));
    return (size_t)(from - values);
}

BF_KERNEL size_t put_stream_vbyte(const uint32_t *values, size_t count, bool strict, uint8_t *control,
                                  uint8_t *data, size_t room) {
    squeeze_writer writer = {.room = room};
    writer.data = data; /* in the initialiser, clang-tidy would take `data` for read-only */
    size_t done = MIN(count, LANES);
    vector first = load_lanes(values, done);
    /* expand moves the values up one lane, so that 0 precedes the first. The first value may equal that 0, so
     * its fault bit is cleared. */
    unsigned faults = put_differences(&writer, first, keep_first_lanes(expand(first, ALL_LANES - 1), done),
                                      done, strict, control) &
                      ~1U;
    while (done < count) {
        /* If a stretch's differences average under 4096, they probably all fit 16 bits. After the 16-bit path
         * stops, the general path takes the two vectors that stopped it. */
        size_t general_count = VBYTE_STRETCH;
        if (done + 2 * LANES <= count &&
            values[MIN(done + VBYTE_STRETCH, count) - 1] - values[done] < VBYTE_STRETCH * 4096) {
            squeeze_writer copy = writer; /* passing a copy lets `writer` stay in registers */
            unsigned short_faults = 0;
            done = put_short_differences(&copy, values, done, count, strict, control, &short_faults);
            faults |= short_faults;
            writer.size = copy.size;
            general_count = 2 * LANES;
        }
        general_count = MIN(general_count, count - done);
        EACH_VECTOR(general_count, faults |= put_differences(&writer, load_lanes(values + done + at, lanes),
                                                             load_lanes(values + done + at - 1, lanes), lanes,
                                                             strict, control + (done + at) / 4););
        done += general_count;
    }
    return faults ? 0 : writer.size;
}

/* Decodes and sums `lanes` differences that start `size` bytes into the data. Returns the size of the data up
 * to their end. The codes of the other lanes must be 0. */
BF_OPERATION size_t get_differences(gap_summer *summer, uint32_t codes, const uint8_t *data, size_t room,
                                    size_t size, size_t lanes, uint32_t *values) {
    vector differences;
    size += LIKELY(size + VECTOR_BYTES <= room)
                ? spread(codes, data + size, VECTOR_BYTES, &differences)
                : spread(codes, data + MIN(size, room), room - MIN(size, room), &differences);
    store_lanes(values, lanes, next_values(summer, differences));
    return size - (LANES - lanes);
}

BF_OPERATION void store_in_order(uint32_t *to, even_and_odd values) {
    store(to, interleave(values.even, values.odd, 0));
    store(to + LANES, interleave(values.even, values.odd, 1));
}

/* Decodes and sums a stretch in which no difference takes over two bytes, and returns the size of its data.
 * `data` must have room for two bytes per difference. If `are_bytes`, every difference takes one byte, and no
 * shuffle is needed. */
BF_OPERATION size_t get_short_differences(gap_summer *summer, const uint8_t *control, const uint8_t *data,
                                          bool are_bytes, uint32_t *values) {
    if (are_bytes) {
#pragma GCC unroll 4
        for (size_t at = 0; at < VBYTE_STRETCH; at += 2 * LANES)
            store_in_order(values + at, next_values_of_i16(&summer->total, load_u8_as_u16(data + at)));
        return VBYTE_STRETCH;
    }
    size_t size = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < VBYTE_STRETCH; at += 2 * LANES) {
        vector both;
        size += spread_u16(load_le_upto(control + at / 4, LANES / 2), data + size, &both);
        store_in_order(values + at, next_values_of_pairs(summer, both & UINT16_MAX, both >> 16));
    }
    return size;
}

/* The bitwise OR of a stretch's control bytes selects its path. The mask 0xAA... picks each code's high bit,
 * which is set for a difference of three or four bytes. */
BF_KERNEL size_t get_stream_vbyte(const uint8_t *control, const uint8_t *data, size_t room, size_t count,
                                  uint32_t *values) {
    gap_summer summer = start_gap_summer((summing){0, 0});
    size_t size = 0, done = 0;
    for (; done + VBYTE_STRETCH <= count; done += VBYTE_STRETCH) {
        uint64_t all_codes = 0;
        for (size_t i = 0; i < VBYTE_STRETCH / 4; i += 8) all_codes |= load_le64(control + done / 4 + i);
        if (LIKELY(!(all_codes & UINT64_C(0xAAAAAAAAAAAAAAAA)) && size + 2 * VBYTE_STRETCH <= room)) {
            size += get_short_differences(&summer, control + done / 4, data + size, all_codes == 0,
                                          values + done);
            continue;
        }
#pragma GCC unroll 2
        for (size_t i = done; i < done + VBYTE_STRETCH; i += LANES)
            size = get_differences(&summer, (uint32_t)load_le_upto(control + i / 4, LANES / 4), data, room,
                                   size, LANES, values + i);
    }
    EACH_VECTOR(count - done, {
        uint64_t codes =
            low_bits(load_le_upto(control + (done + at) / 4, (lanes + 3) / 4), 2 * (unsigned)lanes);
        size = get_differences(&summer, (uint32_t)codes, data, room, size, lanes, values + done + at);
    });
    return size;
}

/* ---- LEB128 ---- */

/* Returns the LEB128 bytes of numbers under 2^28, padded with zero bytes that `squeeze` then drops. The
 * number 300, which is 2 * 128 + 44, becomes the bytes AC 02 00 00. There are three steps:
 *
 *   1. Each group of 14 bits moves to its own 16 bits.
 *   2. Adding the upper 7 bits of each group to themselves shifts them left by 1, into their own byte.
 *   3. A byte gets its continuation bit if any higher byte is nonzero. Adding 0x7F to the OR of the higher
 *      bytes carries into bit 7 in just that case. */
BF_OPERATION vector to_leb128(vector numbers) {
    numbers = (numbers & 0x3FFF) | (numbers & 0xFFFC000) << 2;
    numbers += numbers & 0x3F803F80;
    return numbers | (((numbers >> 8 | numbers >> 16 | numbers >> 24) + 0x7F7F7F) & 0x808080);
}

/* Numbers under 2^14 take steps 2 and 3 of to_leb128 in 16-bit lanes. */
BF_KERNEL size_t put_varints(const uint32_t *numbers, size_t count, uint8_t *out, size_t room) {
    squeeze_writer writer = {out, room, 0};
    size_t at = 0;
    for (; at + 2 * LANES <= count; at += 2 * LANES) {
        vector first = load(numbers + at), second = load(numbers + at + LANES);
        if (UNLIKELY(shares_bits(first | second, broadcast(~0x3FFFU)) || writer.size + VECTOR_BYTES > room)) {
            squeeze_next(&writer, to_leb128(first), LANES);
            squeeze_next(&writer, to_leb128(second), LANES);
            continue;
        }
        uint64_t codes;
        u16_vector both = narrow_to_u16(first, second), upper = both & 0x3F80;
        writer.size +=
            squeeze_u16((both + upper) | (~(u16_vector)(upper == 0) & 0x80), &codes, out + writer.size);
    }
    for (; at < count; at += LANES) {
        size_t lanes = MIN(count - at, LANES);
        squeeze_next(&writer, to_leb128(load_lanes(numbers + at, lanes)), lanes);
    }
    return writer.size;
}

/* The top bits of the bytes show where every number starts, so no number waits for the length of the one
 * before. For the bytes 05 AC 02 07, only byte 1 continues. So numbers end at bytes 0, 2 and 3, and start at
 * bytes 0, 1 and 3. Four continuing bytes in a row mean a number of over 4 bytes, and the ends from there on
 * are dropped.
 *
 * Each lane loads the four bytes from its start. The lowest bit of ~words & 0x80808080 marks the number's
 * last byte, and subtracting 1 makes a mask that clears the 7-bit groups after it. Near the end of the input,
 * a padded copy keeps the loads within bounds. */
BF_KERNEL varint_count get_varints(const uint8_t *in, size_t room, uint32_t *numbers) {
    _Alignas(64) uint8_t padded[VARINT_CHUNK + VECTOR_BYTES];
    uint64_t valid_bytes = UINT64_MAX, continues = 0;
    if (UNLIKELY(room < sizeof padded)) {
        for (size_t at = 0; at < sizeof padded; at += VECTOR_BYTES)
            store(padded + at, at < room ? load_upto(in + at, room - at) : (vector){0});
        in = padded;
        valid_bytes = top_of((unsigned)room);
    }
    for (size_t at = 0; at < VARINT_CHUNK; at += VECTOR_BYTES)
        continues |= (uint64_t)byte_sign_mask(load(in + at)) << at;
    uint64_t too_long = continues & continues >> 1 & continues >> 2 & continues >> 3;
    uint64_t ends = ~continues & valid_bytes & ((too_long & -too_long) - 1), starts = ends << 1 | 1;
#pragma GCC unroll 8
    for (size_t at = 0; at < VARINT_CHUNK; at += LANES) {
        unsigned mask = starts >> at & ALL_LANES;
        vector words = load_words_at(in + at, mask);
        store(numbers, join_septets(words & 0x7F7F7F7F & ((~words & 0x80808080) - 1)));
        numbers += ones_in(mask);
    }
    return (varint_count){ones_in(ends), width_of(ends)};
}

#endif
