#include "codecs/partitions/seekpack/block_list.h"

#include "codecs/io/bytes.h"

#define FITTING(width) ((width) > 0 && (width) <= WIDEST_LOW ? WIDEST_LOW / MAX(width, 1) : 0)
#define FIELDS(width)                                                                           \
    {                                                                                           \
        ((UINT64_C(1) << FITTING(width) * (width)) - 1) / MAX((UINT64_C(1) << (width)) - 1, 1), \
            MAX(FITTING(width), 1)                                                              \
    }
#define FOUR(width) FIELDS(width), FIELDS((width) + 1), FIELDS((width) + 2), FIELDS((width) + 3)
#define SIXTEEN(width) FOUR(width), FOUR((width) + 4), FOUR((width) + 8), FOUR((width) + 12)

const fields_of_word bf_fields_by_width[] = {SIXTEEN(0), SIXTEEN(16), SIXTEEN(32), SIXTEEN(48)};

static bool open_index(const uint8_t header[2], block_list *list) {
    unsigned value_bits = header[0] % 64U + 1, entry_bytes = header[1] % HAS_RUNS,
             start_bits = 8 * entry_bytes - CODE_BITS - value_bits;
    if (header[0] & AS_RUNS || entry_bytes < LEAST_ENTRY || start_bits > 64 - CODE_BITS) return false;
    list->value_shift = (uint8_t)(64 - value_bits);
    list->start_bits = (uint8_t)start_bits;
    list->entry_bytes = (uint8_t)entry_bytes;
    list->block_shift = header[0] & LARGE_BLOCKS ? 8 : 7;
    list->has_runs = header[1] & HAS_RUNS;

    size_t blocks = blocks_in(list->count, list->block_shift), room = (size_t)(list->end - list->blocks);
    size_t directory = (blocks + 1) * entry_bytes;
    if (directory > room) return false;
    list->directory -= directory;
    list->range = first_of(list, blocks);
    list->last_block = blocks - 1;
    list->table_shift = (uint8_t)table_shift_for(list->range, blocks);
    list->slot_bytes = (uint8_t)whole_bytes(bitlen(blocks - 1));
    size_t table = slots_for(list->range, blocks) * list->slot_bytes;
    if (directory + table + end_of(list, blocks - 1) != room) return false;
    list->table = list->directory - table;
    return true;
}

bool bf_open_block_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                        block_list *list) {
    const uint8_t *end = in + size;
    *list = (block_list){in,
                         end,
                         end,
                         end,
                         shape.count,
                         .has_bit_instructions = HAS_BIT_INSTRUCTIONS(kernels),
                         .has_runs = true,
                         .step = shape.strict,
                         .block_shift = 7};
    if (size == 0) return false;
    if (shape.count == 1)
        return get_lone_value((bf_shape){1, 64, false}, in, size, &list->first) == BF_OK &&
               list->first <= top_of(shape.width);

    bool has_index = shape.count > SMALL_BLOCK;
    byte_reader reader = {in + (has_index ? MIN(size, 2) : 0), end};
    if (!get_leb128(&reader, &list->first) || list->first > top_of(shape.width) || reader.at == end)
        return false;
    list->blocks = reader.at + !has_index;
    list->range = top_of(shape.width) - list->first;
    return !has_index || (open_index(in, list) && list->range <= top_of(shape.width) - list->first);
}

/* Not for a lone value. */
BF_INLINE bool open_any_block(const block_list *list, size_t number, block_place *place, block *found) {
    if (list->count <= SMALL_BLOCK)
        *place = (block_place){list->blocks, list->end, list->first, list->count, list->blocks[-1]};
    else if (!find_block(list, number, place))
        return false;
    return open_block(*place, (manner){.careful = true, .has_runs = true}, found) &&
           (found->kind < HEADS || list->has_runs);
}

BF_INLINE bf_status get_carefully(const block_list *list, size_t index, uint64_t *value) {
    block_place place;
    block found;
    *value = list->first;
    if (index == 0) return BF_OK;
    if (!open_any_block(list, index >> list->block_shift, &place, &found)) return BF_CORRUPT;
    *value = place.first + rise_at(&found, low_bits(index, list->block_shift), list->step);
    return BF_OK;
}

BF_INLINE bf_status seek_carefully(const block_list *list, uint64_t least, size_t *index, uint64_t *value) {
    size_t number = list->count > SMALL_BLOCK ? block_under(list, least - list->first) : 0;
    block_place place;
    block found;
    return open_any_block(list, number, &place, &found)
               ? seek_from_block(list, number, place, &found, least, index, value)
               : BF_CORRUPT;
}

WITH_BIT_INSTRUCTIONS static bf_status get_on_newer(const block_list *list, size_t index, uint64_t *value) {
    return get_carefully(list, index, value);
}
WITH_BIT_INSTRUCTIONS static bf_status seek_on_newer(const block_list *list, uint64_t least, size_t *index,
                                                     uint64_t *value) {
    return seek_carefully(list, least, index, value);
}

bf_status bf_get_carefully(const block_list *list, size_t index, uint64_t *value) {
    return list->has_bit_instructions ? get_on_newer(list, index, value) : get_carefully(list, index, value);
}
bf_status bf_seek_carefully(const block_list *list, uint64_t least, size_t *index, uint64_t *value) {
    return list->has_bit_instructions ? seek_on_newer(list, least, index, value)
                                      : seek_carefully(list, least, index, value);
}

/* ---- Decoding ---- */

/* A position in a bitmap and this many low bits fit 32. */
enum { NARROW_LOW = 21 };

typedef struct {
    const bf_kernels *kernels;
    size_t bitmap_size;
    uint64_t step;
} decoding;

BF_INLINE bool unpack_narrow(const decoding *with, const block *from, uint32_t base, bool may_round_up,
                             uint32_t *out) {
    return from->low_width < 32 &&
           with->kernels->unpack_offsets(
               from->lows, (size_t)(from->limit - from->lows), with->bitmap_size, from->offsets,
               (offset_code){base, (uint8_t)from->low_width, from->kind != BITMAP, may_round_up}, out);
}

BF_INLINE bool unpack_wide(const decoding *with, const block *from, uint64_t base, uint64_t *restrict out) {
    _Alignas(64) uint32_t narrow[SCRATCH];
    size_t count = from->offsets, size = with->bitmap_size, after = 0;
    if (from->low_width <= NARROW_LOW) {
        if (!unpack_narrow(with, from, 0, true, narrow)) return false;
        for (size_t i = 0; i < count; i++) out[i] = base + narrow[i];
        return true;
    }
    if (!with->kernels->find_set_bits(from->bitmap, size, &after, count, narrow) ||
        whole_bytes(after) != size)
        return false;
    block near = *from;
    near.way.careful = false;
    size_t quick = from->limit - from->bitmap >= 8 ? count : 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < quick; i++)
        out[i] = base + ((uint64_t)(narrow[i] - i) << near.low_width | low_at(&near, i));
    for (size_t i = quick; i < count; i++)
        out[i] = base + ((uint64_t)(narrow[i] - i) << from->low_width | low_at(from, i));
    return true;
}

BF_INLINE bool unpack_narrow_runs(const decoding *with, const block *from, block_place place, bool has_spare,
                                  uint32_t *out) {
    _Alignas(64) uint32_t with_lead[BEFORE_HIGHS + SCRATCH];
    uint32_t *starts = with_lead + BEFORE_HIGHS, step = (uint32_t)with->step;
    const uint64_t heads[BLOCK / 64] = {(uint64_t)from->heads, (uint64_t)(from->heads >> 64)};
    starts[-1] = 0;
    if (from->offsets > 0 && !unpack_narrow(with, from, 0, true, starts)) return false;
    with->kernels->unpack_runs((const uint8_t *)heads, starts, from->offsets,
                               has_spare ? (place.count + 14) / 16 * 16 : place.count - 1,
                               (summing){(uint32_t)place.first, step}, out);
    return true;
}

BF_INLINE bool unpack_wide_runs(const decoding *with, const block *from, block_place place,
                                uint64_t *restrict out) {
    uint64_t starts[SMALL_BLOCK], value = place.first;
    if (from->offsets > 0 && !unpack_wide(with, from, place.first + with->step, starts)) return false;
    starts[from->offsets] = 0;
    uint128 heads = from->heads;
    for (size_t i = 0, run = 0; i < place.count - 1; i++, heads >>= 1) {
        uint64_t is_head = -((uint64_t)heads & 1);
        out[i] = value = (starts[run] & is_head) | ((value + with->step) & ~is_head);
        run -= is_head;
    }
    return true;
}

BF_INLINE bool decode_block(const bf_kernels *kernels, const block_list *list, size_t number, bool has_spare,
                            void *values, bool wide) {
    block_place place;
    block from;
    if (!open_any_block(list, number, &place, &from)) return false;
    size_t end = list->count > SMALL_BLOCK ? end_of(list, number) : (size_t)(list->end - list->blocks);
    const decoding with = {kernels, end - (size_t)(from.bitmap - list->blocks), list->step};
    if (UNLIKELY(end > (size_t)(list->table - list->blocks) || with.bitmap_size > LONGEST_OFFSET_BITMAP ||
                 from.low_width > WIDEST_LOW))
        return false;
    if ((from.offsets == 0 && with.bitmap_size + from.low_width > 0) ||
        (from.kind == HEADS && from.offsets == 0))
        return false;

    set_value(values, 0, place.first, wide);
    if (place.count == 1) return true;
    void *others = (uint8_t *)values + value_size(wide);
    if (from.kind >= HEADS)
        return wide ? unpack_wide_runs(&with, &from, place, others)
                    : unpack_narrow_runs(&with, &from, place, has_spare, others);
    uint64_t base = place.first + with.step;
    return wide ? unpack_wide(&with, &from, base, others)
                : unpack_narrow(&with, &from, (uint32_t)base, has_spare, others);
}

#define BLOCKS_PARAMETERS \
    const bf_kernels *kernels, const block_list *list, size_t first, size_t end, void *values

/* The usual kinds of block, of narrow values and with no runs, need none of that set-up. Whatever this
 * declines, decode_block judges. */
BF_INLINE bool decode_plain_block(const bf_kernels *kernels, block_place place, size_t size, uint32_t step,
                                  bool has_spare, uint32_t *out) {
    unsigned width = place.code % 32;
    size_t bitmap_size = size - whole_bytes((place.count - 1) * width);
    *out = (uint32_t)place.first;
    return (place.code == width || place.code == BITMAP << KIND_SHIFT) &&
           bitmap_size <= LONGEST_OFFSET_BITMAP &&
           kernels->unpack_offsets(
               place.start, (size_t)(place.limit - place.start), bitmap_size, place.count - 1,
               (offset_code){*out + step, (uint8_t)width, place.code == width, has_spare}, out + 1);
}

/* Of whole blocks. Returns the first that it did not decode. */
BF_INLINE size_t decode_plain_blocks(BLOCKS_PARAMETERS) {
    const block_list own = *list;
    size_t count = (size_t)1 << own.block_shift;
    for (uint32_t *out = values; first < end; first++, out += count) {
        uint64_t entry = load_le64(own.directory + first * own.entry_bytes);
        size_t start = low_bits(entry >> CODE_BITS, own.start_bits), stop = end_of(&own, first);
        if (UNLIKELY(start > stop || stop > (size_t)(own.table - own.blocks))) break;
        block_place place = {own.blocks + start, own.end, own.first + first_of(&own, first), count,
                             (uint8_t)entry};
        if (UNLIKELY(!decode_plain_block(kernels, place, stop - start, own.step, true, out))) break;
    }
    return first;
}

bool bf_decode_plain_short_list(const bf_kernels *kernels, bf_shape shape, const uint8_t *in, size_t size,
                                uint32_t *values) {
    byte_reader reader = {in, in + size};
    uint64_t first;
    if (!get_leb128(&reader, &first) || reader.at == reader.end) return false;
    block_place place = {reader.at + 1, reader.end, first, shape.count, *reader.at};
    return decode_plain_block(kernels, place, bytes_from(&reader, place.start), shape.strict, false,
                              values) &&
           first <= values[shape.count - 1] && values[shape.count - 1] <= top_of(shape.width);
}

/* A whole block is rounded up by just one value, which the next overwrites. */
BF_INLINE bool decode_blocks_as(BLOCKS_PARAMETERS, bool has_spare, bool wide) {
    size_t number =
        wide || list->has_runs
            ? first
            : decode_plain_blocks(kernels, list, first, MIN(end - !has_spare, list->last_block), values);
    for (; number < end; number++)
        if (!decode_block(kernels, list, number, has_spare || number + 1 < end,
                          (uint8_t *)values + ((number - first) << list->block_shift) * value_size(wide),
                          wide))
            return false;
    return true;
}

BF_INLINE bool decode_blocks(BLOCKS_PARAMETERS, bool wide, bool has_spare) {
    return wide ? decode_blocks_as(kernels, list, first, end, values, false, true)
                : decode_blocks_as(kernels, list, first, end, values, has_spare, false);
}

WITH_BIT_INSTRUCTIONS static bool decode_on_newer(BLOCKS_PARAMETERS, bool wide, bool has_spare) {
    return decode_blocks(kernels, list, first, end, values, wide, has_spare);
}
NOT_INLINED static bool decode_on_older(BLOCKS_PARAMETERS, bool wide, bool has_spare) {
    return decode_blocks(kernels, list, first, end, values, wide, has_spare);
}

bool bf_decode_blocks(BLOCKS_PARAMETERS, bool wide, bool has_spare) {
    set_value(values, 0, list->first, wide);
    return list->count == 1 || (list->has_bit_instructions ? decode_on_newer : decode_on_older)(
                                   kernels, list, first, end, values, wide, has_spare);
}
