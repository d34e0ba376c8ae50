/* What the block codecs share. They differ only in how they code a plane: 1 to 256 numbers of 32 bits.
 *
 * A stream is the first value in LEB128, then the other values' gaps in blocks of 256. Up to W = 32 a block
 * is one plane. Above, there is a split S, at first 0, which a block may change by opening with the bytes 255
 * and S. The block is then the plane of gap >> S, and the low S bits: packed, or for S = 32 as a plane too.
 * A list of one value is as in bytes.h. */
#ifndef BITFLOOR_BLOCKS_H
#define BITFLOOR_BLOCKS_H

#include "codecs/codec.h"
#include "codecs/io/bytes.h"

/* `all_bits` is the numbers or-ed together. No plane opens with 255, or is longer than a byte and its numbers
 * packed. */
typedef void plane_writer(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers,
                          size_t count, uint32_t all_bits);
typedef bool plane_reader(const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum,
                          uint32_t *out);

size_t bf_blocks_max_size(const bf_codec *codec, bf_shape shape);

/* These do one block of a list over 32 bits wide. values[-1] is the value before it. */
bool bf_put_wide_block(plane_writer *put, const bf_kernels *kernels, byte_writer *writer,
                       const uint64_t *values, size_t count, bool strict, unsigned *split);
bool bf_get_wide_block(plane_reader *get, const bf_kernels *kernels, byte_reader *reader, uint64_t *values,
                       size_t count, bool strict, unsigned *split);

/* A fall between neighbours wraps round to a gap. Where the gaps are too small to go all the way round, that
 * leaves the last value below the first, so the check costs nothing more. */
BF_INLINE bool block_ascends(const bf_kernels *kernels, const void *before, size_t count, bool strict,
                             uint64_t all_bits, bool wide) {
    if (LIKELY(all_bits < top_of(wide ? 64 : 32) / BLOCK / 2))
        return value_at(before, count, wide) >= value_at(before, 0, wide);
    return kernels->ascends(before, count + 1, strict, wide);
}

BF_INLINE bool put_wide_blocks(plane_writer *put, const bf_kernels *kernels, byte_writer *writer,
                               bf_shape shape, const uint64_t *values) {
    unsigned split = 0;
    for (size_t done = 1; done < shape.count; done += BLOCK)
        if (!bf_put_wide_block(put, kernels, writer, values + done, MIN(shape.count - done, BLOCK),
                               shape.strict, &split))
            return false;
    return true;
}

/* The gaps are taken a block ahead, so that a block's width is known well before any branch on it. */
BF_INLINE bool put_narrow_blocks(plane_writer *put, const bf_kernels *kernels, byte_writer *writer,
                                 bf_shape shape, const uint32_t *values) {
    _Alignas(64) uint32_t gaps[2][BLOCK];
    size_t count = MIN(shape.count - 1, BLOCK);
    uint32_t all_bits = kernels->take_gaps(values + 1, count, shape.strict, gaps[0]);
    for (size_t done = 1, turn = 0; count > 0; turn ^= 1) {
        size_t next_count = MIN(shape.count - done - count, BLOCK);
        uint32_t next_bits =
            next_count ? kernels->take_gaps(values + done + count, next_count, shape.strict, gaps[turn ^ 1])
                       : 0;
        if (!block_ascends(kernels, values + done - 1, count, shape.strict, all_bits, false)) return false;
        put(kernels, writer, gaps[turn], count, all_bits);
        done += count;
        count = next_count;
        all_bits = next_bits;
    }
    return true;
}

BF_INLINE bf_status encode_blocks(plane_writer *put, const bf_codec *codec, bf_shape shape,
                                  const void *values, uint8_t *out, size_t capacity, size_t *size) {
    const bf_kernels *kernels = codec->kernels;
    bool wide = is_wide(shape.width);
    uint64_t first = value_at(values, 0, wide), last = value_at(values, shape.count - 1, wide);
    if (last > top_of(shape.width)) return BF_BAD_ARGUMENT;
    byte_writer writer = start_bytes(out, capacity);
    if (shape.count == 1)
        put_lone_value(&writer, first);
    else
        put_leb128(&writer, first);

    bool ascends = shape.count == 1 || (wide ? put_wide_blocks(put, kernels, &writer, shape, values)
                                             : put_narrow_blocks(put, kernels, &writer, shape, values));
    return ascends ? finish_bytes(&writer, size) : BF_BAD_ARGUMENT;
}

BF_INLINE bf_status decode_blocks(plane_reader *get, const bf_codec *codec, bf_shape shape, const uint8_t *in,
                                  size_t size, void *values) {
    if (shape.count == 1) return get_lone_value(shape, in, size, values);
    bool wide = is_wide(shape.width);
    byte_reader reader = {in, in + size};
    uint64_t first;
    bool ok = get_leb128(&reader, &first);
    set_value(values, 0, first, wide);
    summing sum = {(uint32_t)first, shape.strict};

    unsigned split = 0;
    for (size_t done = 1; ok && done < shape.count; done += BLOCK) {
        size_t count = MIN(shape.count - done, BLOCK);

        ok = wide ? bf_get_wide_block(get, codec->kernels, &reader, (uint64_t *)values + done, count,
                                      shape.strict, &split)
                  : get(codec->kernels, &reader, count, &sum, (uint32_t *)values + done);
    }
    return ok && reader.at == reader.end && first <= top_of(shape.width) ? BF_OK : BF_CORRUPT;
}

/* Defines a method's encode and decode. */
#define BLOCK_CODEC(put, get)                                                                        \
    static bf_status encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out, \
                            size_t capacity, size_t *size) {                                         \
        return encode_blocks(put, codec, shape, values, out, capacity, size);                        \
    }                                                                                                \
    static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,   \
                            void *values) {                                                          \
        return decode_blocks(get, codec, shape, in, size, values);                                   \
    }

/* Short lists and exceptions are often a single number, which needs no kernel. */
BF_INLINE void put_packed(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers,
                          size_t count, unsigned width) {
    if (count == 1) {
        put_bytes(writer, low_bits(numbers[0], width), whole_bytes(width));
        return;
    }
    uint8_t *at = claim_bytes(writer, whole_bytes(count * width));
    if (LIKELY(at)) kernels->pack(numbers, count, width, at, room_from(writer, at));
}

BF_INLINE bool get_packed(const bf_kernels *kernels, byte_reader *reader, size_t count, unsigned width,
                          summing *sum, uint32_t *out) {
    const uint8_t *at = take_bytes(reader, whole_bytes(count * width));
    if (UNLIKELY(!at)) return false;
    if (count > 1) {
        kernels->unpack(at, bytes_from(reader, at), count, width, sum, out);
        return true;
    }
    *out = (uint32_t)low_bits(load_le_upto(at, bytes_from(reader, at)), width);
    if (sum) *out = sum->last += *out + sum->step;
    return true;
}

#endif
