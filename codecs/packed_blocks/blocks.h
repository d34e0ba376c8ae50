/* The stream layout that bitpack, pfor and ricepack share. The three differ only in how they code a *plane*,
 * which is an array of 1 to 256 numbers of up to 32 bits.
 *
 * A list of one value is a lone value (io/bytes.h). Any other stream is the first value in LEB128, and then
 * the gaps of the other values in blocks of 256. The last block may be shorter.
 *
 * For values of up to 32 bits, a block is the plane of its gaps. Wider gaps do not fit a plane, so they are
 * cut in two at a bit position S from 0 to 32, the *split*. A block is then the plane of the numbers gap >>
 * S, followed by the low S bits of each gap. The low bits are packed, or form a second plane if S = 32. S is
 * 0 at the start of the list, and a block changes it by starting with the two bytes 255 and S.
 *
 * column_blocks.c extends the layout to values in any order, for raw=1. */
#ifndef BITFLOOR_BLOCKS_H
#define BITFLOOR_BLOCKS_H

#include "codecs/codec.h"
#include "codecs/io/bytes.h"

/* ---- Lists as blocks of planes ---- */

/* Writes a plane of `count` numbers, whose bitwise OR is `all_bits`. The first byte must be under 240, since
 * higher bytes mark a new code or split. The plane must take at most one byte more than the numbers packed at
 * the width of the widest, because bf_blocks_max_size relies on that. */
typedef void plane_writer(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers,
                          size_t count, uint32_t all_bits);

/* Reads a plane of `count` numbers into `out`. With a `sum`, the numbers are gaps, and `out` gets the values
 * that they add up to (see kernels.h). Returns false if the plane is damaged or cut short. */
typedef bool plane_reader(const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum,
                          uint32_t *out);

/* The max_size function of every codec with this layout. */
size_t bf_blocks_max_size(const bf_codec *codec, bf_shape shape);

/* Writes a block's 64-bit numbers, whose bitwise OR is `all_bits`, cut in two at a split. *split is the split
 * of the previous block, and is updated. */
void bf_put_wide_numbers(plane_writer *put_plane, const bf_kernels *kernels, byte_writer *writer,
                         const uint64_t *numbers, size_t count, uint64_t all_bits, unsigned *split);

/* Reads the two parts of those numbers, and updates *split. `lower` is not written if the split is 0. Returns
 * false if the block is damaged or cut short. */
bool bf_get_wide_numbers(plane_reader *get_plane, const bf_kernels *kernels, byte_reader *reader,
                         size_t count, unsigned *split, uint32_t *upper, uint32_t *lower);

/* Writes one block of a list that is over 32 bits wide. values[-1] must be the value before the block. *split
 * is the split of the previous block, and is updated. Returns false if the values are out of order. */
bool bf_put_wide_block(plane_writer *put_plane, const bf_kernels *kernels, byte_writer *writer,
                       const uint64_t *values, size_t count, bool strict, unsigned *split);

/* Reads a block that bf_put_wide_block wrote. values[-1] and *split have the same meaning as there. Returns
 * false if the block is damaged or cut short. */
bool bf_get_wide_block(plane_reader *get_plane, const bf_kernels *kernels, byte_reader *reader,
                       uint64_t *values, size_t count, bool strict, unsigned *split);

/* Returns whether a block of `count` values is in order. `before` points to the value before the block, and
 * `all_bits` is the bitwise OR of the block's gaps.
 *
 * Usually one comparison is enough. Gaps are computed modulo 2^32 or 2^64, so a descent shows as a sum of
 * gaps that wraps around. If every gap is below 1/512 of the type's range, a block's sum cannot go all the
 * way round. Any descent then leaves the last value below the value before the block. For example, the 32-bit
 * values 2^32 - 1 and 3 have a small gap, but 3 is the lower. Only a block with larger gaps needs a full
 * scan. */
BF_INLINE bool block_ascends(const bf_kernels *kernels, const void *before, size_t count, bool strict,
                             uint64_t all_bits, bool wide) {
    if (LIKELY(all_bits < top_of(wide ? 64 : 32) / BLOCK / 2))
        return value_at(before, count, wide) >= value_at(before, 0, wide);
    return kernels->ascends(before, count + 1, strict, wide);
}

/* Writes all the blocks of a list that is over 32 bits wide. Returns false if the values are out of order. */
BF_INLINE bool put_wide_blocks(plane_writer *put_plane, const bf_kernels *kernels, byte_writer *writer,
                               bf_shape shape, const uint64_t *values) {
    unsigned split = 0;
    for (size_t done = 1; done < shape.count; done += BLOCK)
        if (!bf_put_wide_block(put_plane, kernels, writer, values + done, MIN(shape.count - done, BLOCK),
                               shape.strict, &split))
            return false;
    return true;
}

/* Writes all the blocks of a list of at least two 32-bit values. Returns false if the values are out of
 * order.
 *
 * The gaps are computed one block ahead, in two alternating buffers. A block's width is then known well
 * before the plane writer branches on it, so a mispredicted branch costs less. */
BF_INLINE bool put_narrow_blocks(plane_writer *put_plane, const bf_kernels *kernels, byte_writer *writer,
                                 bf_shape shape, const uint32_t *values) {
    _Alignas(64) uint32_t gaps[2][BLOCK];
    size_t count = MIN(shape.count - 1, BLOCK);
    uint32_t all_bits = kernels->take_gaps(values + 1, count, shape.strict, gaps[0]);
    for (size_t done = 1, current = 0; count > 0; current ^= 1) {
        size_t next_count = MIN(shape.count - done - count, BLOCK);
        uint32_t next_all_bits = next_count ? kernels->take_gaps(values + done + count, next_count,
                                                                 shape.strict, gaps[current ^ 1])
                                            : 0;
        if (!block_ascends(kernels, values + done - 1, count, shape.strict, all_bits, false)) return false;
        put_plane(kernels, writer, gaps[current], count, all_bits);
        done += count;
        count = next_count;
        all_bits = next_all_bits;
    }
    return true;
}

/* Implements a method's encode with its plane writer. Only the last value is compared with the width, since
 * the blocks check that no other value is larger. */
BF_INLINE bf_status encode_blocks(plane_writer *put_plane, const bf_codec *codec, bf_shape shape,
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

    bool ascends = shape.count == 1 || (wide ? put_wide_blocks(put_plane, kernels, &writer, shape, values)
                                             : put_narrow_blocks(put_plane, kernels, &writer, shape, values));
    return ascends ? finish_bytes(&writer, size) : BF_BAD_ARGUMENT;
}

/* Implements a method's decode with its plane reader. */
BF_INLINE bf_status decode_blocks(plane_reader *get_plane, const bf_codec *codec, bf_shape shape,
                                  const uint8_t *in, size_t size, void *values) {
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

        ok = wide ? bf_get_wide_block(get_plane, codec->kernels, &reader, (uint64_t *)values + done, count,
                                      shape.strict, &split)
                  : get_plane(codec->kernels, &reader, count, &sum, (uint32_t *)values + done);
    }
    return ok && reader.at == reader.end && first <= top_of(shape.width) ? BF_OK : BF_CORRUPT;
}

/* These implement encode and decode for raw=1. `only_width_matters` says that the size of a plane depends on
 * its widest number alone. */
bf_status bf_encode_column_blocks(plane_writer *put_plane, bool only_width_matters, ENCODER_PARAMETERS);
bf_status bf_decode_column_blocks(plane_reader *get_plane, DECODER_PARAMETERS);

/* The index of RAW_PARAMETER in every codec with this layout. */
enum { BLOCKS_RAW };

/* Defines the static functions encode and decode from a plane_writer and a plane_reader. */
#define BLOCK_CODEC(put_plane, get_plane, only_width_matters)                                                \
    static bf_status encode(ENCODER_PARAMETERS) {                                                            \
        if (codec->settings.value[BLOCKS_RAW])                                                               \
            return bf_encode_column_blocks(put_plane, only_width_matters, ENCODER_ARGUMENTS);                \
        return encode_blocks(put_plane, ENCODER_ARGUMENTS);                                                  \
    }                                                                                                        \
    static bf_status decode(DECODER_PARAMETERS) {                                                            \
        if (codec->settings.value[BLOCKS_RAW]) return bf_decode_column_blocks(get_plane, DECODER_ARGUMENTS); \
        return decode_blocks(get_plane, DECODER_ARGUMENTS);                                                  \
    }

/* ---- Packed numbers ---- */

/* Writes the low `width` bits (0 to 32) of each number *packed*: least significant bit first, and padded with
 * zeros to a whole byte. Short lists and exceptions often have a single number, which skips the kernel. */
BF_INLINE void put_packed(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers,
                          size_t count, unsigned width) {
    if (count == 1) {
        put_bytes(writer, low_bits(numbers[0], width), whole_bytes(width));
        return;
    }
    uint8_t *at = claim_bytes(writer, whole_bytes(count * width));
    if (LIKELY(at)) kernels->pack(numbers, count, width, at, room_from(writer, at));
}

/* Reads count > 0 packed numbers into `out`. `sum` is as for a plane_reader. Returns false if the stream is
 * cut short. */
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
