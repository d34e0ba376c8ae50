/* Opens and decodes seekpack's block lists, and has the slow paths of their queries. block_list.h describes
 * the layout. */
#include "codecs/partitions/seekpack/block_list.h"

#include "codecs/io/bytes.h"

/* These macros write the table of seekpack_low_fields. For n fields of w bits, the word with the lowest bit
 * of each is the geometric series (2^(n * w) - 1) / (2^w - 1). */
#define LOW_FIELD_COUNT(width) \
    ((width) > 0 && (width) <= SEEKPACK_MAX_LOW_WIDTH ? SEEKPACK_MAX_LOW_WIDTH / MAX(width, 1) : 0)
#define LOW_FIELDS(width)                                                                               \
    {                                                                                                   \
        ((UINT64_C(1) << LOW_FIELD_COUNT(width) * (width)) - 1) / MAX((UINT64_C(1) << (width)) - 1, 1), \
            MAX(LOW_FIELD_COUNT(width), 1)                                                              \
    }
#define LOW_FIELDS_4(width) \
    LOW_FIELDS(width), LOW_FIELDS((width) + 1), LOW_FIELDS((width) + 2), LOW_FIELDS((width) + 3)
#define LOW_FIELDS_16(width) \
    LOW_FIELDS_4(width), LOW_FIELDS_4((width) + 4), LOW_FIELDS_4((width) + 8), LOW_FIELDS_4((width) + 12)

const seekpack_low_fields bf_seekpack_low_fields[] = {LOW_FIELDS_16(0), LOW_FIELDS_16(16), LOW_FIELDS_16(32),
                                                      LOW_FIELDS_16(48)};

/* ---- Opening ---- */

/* Parses the two header bytes, and locates the directory and the table backwards from the end of the stream.
 * Returns false unless the blocks, the table and the directory exactly fill the rest of the stream. */
static bool open_index(const uint8_t header[2], seekpack_block_list *list) {
    unsigned rise_bits = header[0] % 64U + 1, entry_bytes = header[1] % SEEKPACK_HAS_RUNS,
             start_bits = 8 * entry_bytes - SEEKPACK_CODE_BITS - rise_bits;
    if (header[0] & SEEKPACK_IS_RUN_LIST || entry_bytes < SEEKPACK_MIN_ENTRY ||
        start_bits > 64 - SEEKPACK_CODE_BITS)
        return false;
    list->rise_shift = (uint8_t)(64 - rise_bits);
    list->start_bits = (uint8_t)start_bits;
    list->entry_bytes = (uint8_t)entry_bytes;
    list->block_shift = header[0] & SEEKPACK_HAS_LARGE_BLOCKS ? 8 : 7;
    list->has_runs = header[1] & SEEKPACK_HAS_RUNS;

    size_t blocks = count_blocks(list->count, list->block_shift), room = (size_t)(list->end - list->blocks);
    size_t directory_size = (blocks + 1) * entry_bytes;
    if (directory_size > room) return false;
    list->directory -= directory_size;
    list->range = block_rise(list, blocks);
    list->last_block = blocks - 1;
    list->table_shift = (uint8_t)table_shift_for(list->range, blocks);
    list->slot_bytes = (uint8_t)whole_bytes(bitlen(blocks - 1));
    size_t table_size = count_slots(list->range, blocks) * list->slot_bytes;
    if (directory_size + table_size + block_end(list, blocks - 1) != room) return false;
    list->table = list->directory - table_size;
    return true;
}

bool bf_open_block_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                        seekpack_block_list *list) {
    const uint8_t *end = in + size;
    *list = (seekpack_block_list){.blocks = in,
                                  .table = end,
                                  .directory = end,
                                  .end = end,
                                  .count = shape.count,
                                  .has_bit_instructions = HAS_BIT_INSTRUCTIONS(kernels),
                                  .has_runs = true,
                                  .step = shape.strict,
                                  .block_shift = 7};
    if (size == 0) return false;
    if (shape.count == 1)
        return get_lone_value((bf_shape){1, 64, false}, in, size, &list->first) == BF_OK &&
               list->first <= top_of(shape.width);

    bool has_index = shape.count > SEEKPACK_SMALL_BLOCK;
    byte_reader reader = {in + (has_index ? MIN(size, 2) : 0), end};
    if (!get_leb128(&reader, &list->first) || list->first > top_of(shape.width) || reader.at == end)
        return false;
    /* In a list with no index, the block's code comes before the block. */
    list->blocks = reader.at + !has_index;
    list->range = top_of(shape.width) - list->first;
    return !has_index || (open_index(in, list) && list->range <= top_of(shape.width) - list->first);
}

/* ---- The slow paths of queries ---- */

/* Opens a block in the mode that checks every load. The list must have at least two values. Returns false if
 * the block is damaged, or has a kind that the header does not allow. */
BF_INLINE bool open_any_block(const seekpack_block_list *list, size_t number, seekpack_place *place,
                              seekpack_block *block) {
    if (list->count <= SEEKPACK_SMALL_BLOCK)
        *place = (seekpack_place){list->blocks, list->end, list->first, list->count, list->blocks[-1]};
    else if (!find_block(list, number, place))
        return false;
    return open_block(*place, (seekpack_mode){.checks_bounds = true, .has_runs = true}, block) &&
           (block->kind < SEEKPACK_HEADS || list->has_runs);
}

BF_INLINE bf_status get_checked(const seekpack_block_list *list, size_t index, uint64_t *value) {
    seekpack_place place;
    seekpack_block block;
    *value = list->first;
    if (index == 0) return BF_OK;
    if (!open_any_block(list, index >> list->block_shift, &place, &block)) return BF_CORRUPT;
    *value = place.first + distance_at(&block, low_bits(index, list->block_shift), list->step);
    return BF_OK;
}

BF_INLINE bf_status seek_checked(const seekpack_block_list *list, uint64_t least, size_t *index,
                                 uint64_t *value) {
    size_t number = list->count > SEEKPACK_SMALL_BLOCK ? block_below(list, least - list->first) : 0;
    seekpack_place place;
    seekpack_block block;
    return open_any_block(list, number, &place, &block)
               ? seek_from_block(list, number, place, &block, least, index, value)
               : BF_CORRUPT;
}

WITH_BIT_INSTRUCTIONS static bf_status get_checked_bmi(const seekpack_block_list *list, size_t index,
                                                       uint64_t *value) {
    return get_checked(list, index, value);
}
WITH_BIT_INSTRUCTIONS static bf_status seek_checked_bmi(const seekpack_block_list *list, uint64_t least,
                                                        size_t *index, uint64_t *value) {
    return seek_checked(list, least, index, value);
}

bf_status bf_get_checked(const seekpack_block_list *list, size_t index, uint64_t *value) {
    return list->has_bit_instructions ? get_checked_bmi(list, index, value) : get_checked(list, index, value);
}
bf_status bf_seek_checked(const seekpack_block_list *list, uint64_t least, size_t *index, uint64_t *value) {
    return list->has_bit_instructions ? seek_checked_bmi(list, least, index, value)
                                      : seek_checked(list, least, index, value);
}

/* ---- Decoding ---- */

/* A position in a bitmap takes at most 11 bits, so an offset with up to this many low bits fits 32 bits. */
enum { SEEKPACK_MAX_NARROW_LOW = 21 };

/* The facts that decoding a block needs beyond those in a seekpack_block. */
typedef struct {
    const bf_kernels *kernels;
    size_t bitmap_size; /* in bytes; unlike a query, the decoder checks where the bitmap ends */
    uint64_t step;
} seekpack_decoder;

/* Writes `base` plus each of the block's offsets, as 32-bit numbers. With `may_round_up`, it may write up to
 * the next multiple of 16 numbers. Returns false if the block is damaged. */
BF_INLINE bool unpack_narrow(const seekpack_decoder *decoder, const seekpack_block *block, uint32_t base,
                             bool may_round_up, uint32_t *out) {
    return block->low_width < 32 &&
           decoder->kernels->unpack_offsets(
               block->lows, (size_t)(block->stream_end - block->lows), decoder->bitmap_size,
               block->offset_count,
               (offset_code){base, (uint8_t)block->low_width, block->kind != SEEKPACK_BITMAP, may_round_up},
               out);
}

/* Writes `base` plus each of the block's offsets, as 64-bit numbers. Returns false if the block is damaged.
 * Offsets that fit 32 bits are unpacked by the kernel and then widened. For wider offsets the kernel only
 * finds the positions of their bits. */
BF_INLINE bool unpack_wide(const seekpack_decoder *decoder, const seekpack_block *block, uint64_t base,
                           uint64_t *restrict out) {
    _Alignas(64) uint32_t narrow[SCRATCH];
    size_t count = block->offset_count, size = decoder->bitmap_size, next_bit = 0;
    if (block->low_width <= SEEKPACK_MAX_NARROW_LOW) {
        if (!unpack_narrow(decoder, block, 0, true, narrow)) return false;
        for (size_t i = 0; i < count; i++) out[i] = base + narrow[i];
        return true;
    }
    if (!decoder->kernels->find_set_bits(block->bitmap, size, &next_bit, count, narrow) ||
        whole_bytes(next_bit) != size)
        return false;
    /* The low bits end where the bitmap starts, so loading them needs no check if 8 more bytes follow. */
    seekpack_block unchecked = *block;
    unchecked.mode.checks_bounds = false;
    size_t unchecked_count = block->stream_end - block->bitmap >= 8 ? count : 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < unchecked_count; i++)
        out[i] = base + ((uint64_t)(narrow[i] - i) << unchecked.low_width | low_at(&unchecked, i));
    for (size_t i = unchecked_count; i < count; i++)
        out[i] = base + ((uint64_t)(narrow[i] - i) << block->low_width | low_at(block, i));
    return true;
}

/* Writes the 32-bit values of a HEADS or RUN block, except its first. Returns false if the block is damaged.
 * The kernel unpack_runs may read BEFORE_HIGHS numbers before the offsets, and the last of those must be
 * 0. */
BF_INLINE bool unpack_narrow_runs(const seekpack_decoder *decoder, const seekpack_block *block,
                                  seekpack_place place, bool has_slack, uint32_t *out) {
    _Alignas(64) uint32_t padded_offsets[BEFORE_HIGHS + SCRATCH];
    uint32_t *head_offsets = padded_offsets + BEFORE_HIGHS, step = (uint32_t)decoder->step;
    const uint64_t heads[BLOCK / 64] = {(uint64_t)block->heads, (uint64_t)(block->heads >> 64)};
    head_offsets[-1] = 0;
    if (block->offset_count > 0 && !unpack_narrow(decoder, block, 0, true, head_offsets)) return false;
    decoder->kernels->unpack_runs((const uint8_t *)heads, head_offsets, block->offset_count,
                                  has_slack ? (place.count + 14) / 16 * 16 : place.count - 1,
                                  (summing){(uint32_t)place.first, step}, out);
    return true;
}

/* Writes the 64-bit values of a HEADS or RUN block, except its first. Returns false if the block is damaged.
 * Each value is the next head or the previous value plus the step. `is_head` is 0 or all ones, so it selects
 * between them without a branch, and subtracting it advances `run`. */
BF_INLINE bool unpack_wide_runs(const seekpack_decoder *decoder, const seekpack_block *block,
                                seekpack_place place, uint64_t *restrict out) {
    uint64_t head_values[SEEKPACK_SMALL_BLOCK], value = place.first;
    if (block->offset_count > 0 && !unpack_wide(decoder, block, place.first + decoder->step, head_values))
        return false;
    head_values[block->offset_count] = 0;
    uint128 heads = block->heads;
    for (size_t i = 0, run = 0; i < place.count - 1; i++, heads >>= 1) {
        uint64_t is_head = -((uint64_t)heads & 1);
        out[i] = value = (head_values[run] & is_head) | ((value + decoder->step) & ~is_head);
        run -= is_head;
    }
    return true;
}

/* Decodes a block of any kind. Returns false if the block is damaged. */
BF_INLINE bool decode_block(const bf_kernels *kernels, const seekpack_block_list *list, size_t number,
                            bool has_slack, void *values, bool wide) {
    seekpack_place place;
    seekpack_block block;
    if (!open_any_block(list, number, &place, &block)) return false;
    size_t end =
        list->count > SEEKPACK_SMALL_BLOCK ? block_end(list, number) : (size_t)(list->end - list->blocks);
    const seekpack_decoder decoder = {kernels, end - (size_t)(block.bitmap - list->blocks), list->step};
    /* If the block ends before its bitmap starts, bitmap_size has wrapped around and is rejected too. */
    if (UNLIKELY(end > (size_t)(list->table - list->blocks) || decoder.bitmap_size > SEEKPACK_MAX_BITMAP ||
                 block.low_width > SEEKPACK_MAX_LOW_WIDTH))
        return false;
    /* A block without offsets has no bitmap and no low bits, and a HEADS block has at least one head. */
    if ((block.offset_count == 0 && decoder.bitmap_size + block.low_width > 0) ||
        (block.kind == SEEKPACK_HEADS && block.offset_count == 0))
        return false;

    set_value(values, 0, place.first, wide);
    if (place.count == 1) return true;
    void *after_first = (uint8_t *)values + value_size(wide);
    if (block.kind >= SEEKPACK_HEADS)
        return wide ? unpack_wide_runs(&decoder, &block, place, after_first)
                    : unpack_narrow_runs(&decoder, &block, place, has_slack, after_first);
    uint64_t base = place.first + decoder.step;
    return wide ? unpack_wide(&decoder, &block, base, after_first)
                : unpack_narrow(&decoder, &block, (uint32_t)base, has_slack, after_first);
}

#define DECODE_BLOCKS_PARAMETERS \
    const bf_kernels *kernels, const seekpack_block_list *list, size_t first, size_t end, void *values

/* A shortcut for the usual block of `size` bytes: a *plain* block, which is ELIAS_FANO or BITMAP and has
 * 32-bit values. It needs none of the set-up of decode_block. Returns false for any other block and for
 * damage, and decode_block then decides which it is. */
BF_INLINE bool decode_plain_block(const bf_kernels *kernels, seekpack_place place, size_t size, uint32_t step,
                                  bool has_slack, uint32_t *out) {
    /* The code equals `width` only for ELIAS_FANO with fewer than 32 low bits. */
    unsigned width = place.code % 32;
    size_t bitmap_size = size - whole_bytes((place.count - 1) * width);
    *out = (uint32_t)place.first;
    return (place.code == width || place.code == SEEKPACK_BITMAP << SEEKPACK_KIND_SHIFT) &&
           bitmap_size <= SEEKPACK_MAX_BITMAP &&
           kernels->unpack_offsets(
               place.start, (size_t)(place.stream_end - place.start), bitmap_size, place.count - 1,
               (offset_code){*out + step, (uint8_t)width, place.code == width, has_slack}, out + 1);
}

/* Decodes plain blocks from `first` to before `end`, and returns the number of the first block that it did
 * not decode. The blocks must be full, and the array must have room for one more value after them. The loop
 * uses a local copy of the list, which the compiler can keep in registers. */
BF_INLINE size_t decode_plain_blocks(DECODE_BLOCKS_PARAMETERS) {
    const seekpack_block_list local = *list;
    size_t count = (size_t)1 << local.block_shift;
    for (uint32_t *out = values; first < end; first++, out += count) {
        uint64_t entry = load_le64(local.directory + first * local.entry_bytes);
        size_t start = low_bits(entry >> SEEKPACK_CODE_BITS, local.start_bits),
               stop = block_end(&local, first);
        if (UNLIKELY(start > stop || stop > (size_t)(local.table - local.blocks))) break;
        seekpack_place place = {local.blocks + start, local.end, local.first + block_rise(&local, first),
                                count, (uint8_t)entry};
        if (UNLIKELY(!decode_plain_block(kernels, place, stop - start, local.step, true, out))) break;
    }
    return first;
}

bool bf_decode_plain_short_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                                uint32_t *values) {
    byte_reader reader = {in, in + size};
    uint64_t first;
    if (!get_leb128(&reader, &first) || reader.at == reader.end) return false;
    seekpack_place place = {reader.at + 1, reader.end, first, shape.count, *reader.at};
    return decode_plain_block(kernels, place, bytes_from(&reader, place.start), shape.strict, false,
                              values) &&
           first <= values[shape.count - 1] && values[shape.count - 1] <= top_of(shape.width);
}

/* Decodes as many blocks as possible by the shortcut, and the rest with decode_block. Rounding a full block's
 * 127 or 255 offsets up to whole vectors writes one extra value, which the next block overwrites. So only the
 * last block depends on `has_slack`. */
BF_INLINE bool decode_blocks_as(DECODE_BLOCKS_PARAMETERS, bool has_slack, bool wide) {
    size_t number =
        wide || list->has_runs
            ? first
            : decode_plain_blocks(kernels, list, first, MIN(end - !has_slack, list->last_block), values);
    for (; number < end; number++)
        if (!decode_block(kernels, list, number, has_slack || number + 1 < end,
                          (uint8_t *)values + ((number - first) << list->block_shift) * value_size(wide),
                          wide))
            return false;
    return true;
}

BF_INLINE bool decode_blocks(DECODE_BLOCKS_PARAMETERS, bool wide, bool has_slack) {
    return wide ? decode_blocks_as(kernels, list, first, end, values, false, true)
                : decode_blocks_as(kernels, list, first, end, values, has_slack, false);
}

WITH_BIT_INSTRUCTIONS static bool decode_blocks_bmi(DECODE_BLOCKS_PARAMETERS, bool wide, bool has_slack) {
    return decode_blocks(kernels, list, first, end, values, wide, has_slack);
}
NOT_INLINED static bool decode_blocks_portable(DECODE_BLOCKS_PARAMETERS, bool wide, bool has_slack) {
    return decode_blocks(kernels, list, first, end, values, wide, has_slack);
}

bool bf_decode_blocks(DECODE_BLOCKS_PARAMETERS, bool wide, bool has_slack) {
    set_value(values, 0, list->first, wide);
    return list->count == 1 || (list->has_bit_instructions ? decode_blocks_bmi : decode_blocks_portable)(
                                   kernels, list, first, end, values, wide, has_slack);
}
