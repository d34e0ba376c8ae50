/* Writes seekpack's block lists. block.h and block_list.h describe the layout.
 *
 * The encoder first makes a *plan*, which computes the exact size of a layout without writing it. It compares
 * the plans of a few layouts, and then writes the chosen one in a single pass. */
#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"
#include "codecs/partitions/seekpack/block_list.h"

/* ---- Blocks ---- */

/* The values of one block, the first included. */
typedef struct {
    const void *values;
    size_t count;
    bool strict, wide;
} seekpack_block_values;

/* The encoder's choice for one block. */
typedef struct {
    seekpack_kind kind;
    unsigned low_width;
    size_t bitmap_size, size; /* in bytes: of the bitmap, and of the whole block */
} seekpack_block_plan;

size_t bf_count_heads(const void *values, size_t count, bool strict, bool wide) {
    size_t heads = 0;
    const uint32_t *narrow = values;
    for (size_t i = 1; wide && i < count; i++) heads += gap_at(values, i, strict, true) != 0;
    for (size_t i = 1; !wide && i < count; i++) heads += narrow[i] - narrow[i - 1] != (uint32_t)strict;
    return heads;
}

static uint64_t offset_of(seekpack_block_values block, size_t index) {
    return value_at(block.values, index, block.wide) - value_at(block.values, 0, block.wide) - block.strict;
}

/* Plans `count` offsets as Elias-Fano, after a mask of `mask_size` bytes. With floor(log2(last_offset /
 * count)) low bits, the bitmap has fewer than 3 bits per offset, and no other width gives a smaller block. */
static seekpack_block_plan plan_elias_fano(seekpack_kind kind, size_t count, uint64_t last_offset,
                                           size_t mask_size) {
    unsigned width = MIN(floor_log2_ratio(last_offset, count), SEEKPACK_MAX_LOW_WIDTH);
    size_t bitmap_size = whole_bytes((last_offset >> width) + count);
    return (seekpack_block_plan){kind, width, bitmap_size,
                                 mask_size + bitmap_size + whole_bytes(count * width)};
}

/* Chooses a block's kind. BITMAP cannot express repeated values, so it needs a strict list. HEADS and RUN
 * need `has_runs`, and HEADS must save an eighth of the block, because its queries are slower. */
static seekpack_block_plan plan_block(seekpack_block_values block, bool has_runs) {
    size_t offset_count = block.count - 1, last_head = offset_count,
           heads =
               has_runs ? bf_count_heads(block.values, block.count, block.strict, block.wide) : offset_count;
    if (heads == 0) return (seekpack_block_plan){has_runs ? SEEKPACK_RUN : SEEKPACK_ELIAS_FANO, 0, 0, 0};
    uint64_t last_offset = offset_of(block, offset_count);
    seekpack_block_plan best = plan_elias_fano(SEEKPACK_ELIAS_FANO, offset_count, last_offset, 0);
    if (block.strict && last_offset / 8 < best.size)
        best = (seekpack_block_plan){SEEKPACK_BITMAP, 0, last_offset / 8 + 1, last_offset / 8 + 1};
    if (!has_runs) return best;
    while (gap_at(block.values, last_head, block.strict, block.wide) == 0) last_head--;
    seekpack_block_plan heads_plan =
        plan_elias_fano(SEEKPACK_HEADS, heads, offset_of(block, last_head), whole_bytes(offset_count));
    return 8 * heads_plan.size < 7 * best.size ? heads_plan : best;
}

static uint8_t code_of(seekpack_block_plan plan) {
    return (uint8_t)((unsigned)plan.kind << SEEKPACK_KIND_SHIFT | plan.low_width);
}

static void set_bit(uint8_t *bits, size_t position) {
    bits[position / 8] |= (uint8_t)(1 << position % 8);
}

/* Writes exactly plan.size bytes. `pending` has the low bits that do not yet fill a byte. Each store is cut
 * off at the start of the bitmap, which is being filled at the same time. */
static void put_block(seekpack_block_values block, seekpack_block_plan plan, uint8_t *out) {
    memset(out, 0, plan.size);

    uint8_t *lows = out + (plan.kind == SEEKPACK_HEADS ? whole_bytes(block.count - 1) : 0),
            *bitmap = out + plan.size - plan.bitmap_size;
    uint64_t pending = 0;
    for (size_t i = 1, written = 0, pending_bits = 0; i < block.count && plan.kind != SEEKPACK_RUN; i++) {
        if (plan.kind == SEEKPACK_HEADS && gap_at(block.values, i, block.strict, block.wide) == 0) continue;
        if (plan.kind == SEEKPACK_HEADS) set_bit(out, i - 1);
        uint64_t offset = offset_of(block, i);
        set_bit(bitmap, (offset >> plan.low_width) + (plan.kind == SEEKPACK_BITMAP ? 0 : written++));
        pending |= low_bits(offset, plan.low_width) << pending_bits;
        store_le_upto(lows, (size_t)(bitmap - lows), pending);
        pending_bits += plan.low_width;
        lows += pending_bits / 8;
        pending >>= pending_bits / 8 * 8;
        pending_bits %= 8;
    }
}

/* ---- Lists ---- */

static seekpack_block_values block_of(bf_shape shape, const void *values, unsigned block_shift,
                                      size_t number) {
    bool wide = is_wide(shape.width);
    size_t start = number << block_shift;
    return (seekpack_block_values){(const uint8_t *)values + start * value_size(wide),
                                   MIN(shape.count - start, (size_t)1 << block_shift), shape.strict, wide};
}

/* Returns the value at `index` minus the list's first. An index past the end stands for the last value. */
static uint64_t rise_of_value(bf_shape shape, const void *values, size_t index) {
    return value_at(values, MIN(index, shape.count - 1), is_wide(shape.width)) -
           value_at(values, 0, is_wide(shape.width));
}

static size_t bytes_for(uint64_t number) {
    return whole_bytes(bitlen(number));
}

/* Returns the bytes of a directory entry, which has a code, a byte position and a rise. */
static size_t entry_size(uint64_t range, seekpack_list_plan plan) {
    return MAX(whole_bytes(SEEKPACK_CODE_BITS + bitlen(plan.blocks_size) + bitlen(range)),
               SEEKPACK_MIN_ENTRY);
}

/* Returns the plan for the given block length, with or without HEADS and RUN blocks. */
static seekpack_list_plan plan_with(bf_shape shape, const void *values, unsigned block_shift, bool has_runs) {
    uint64_t first = value_at(values, 0, is_wide(shape.width)),
             range = rise_of_value(shape, values, shape.count);
    if (shape.count == 1) return (seekpack_list_plan){.size = bytes_for(first)};
    seekpack_list_plan plan = {block_shift, has_runs, 0, 0};
    size_t blocks = count_blocks(shape.count, block_shift);
    for (size_t number = 0; number < blocks; number++)
        plan.blocks_size += plan_block(block_of(shape, values, block_shift, number), has_runs).size;
    plan.size =
        leb128_size(first) + plan.blocks_size +
        (shape.count <= SEEKPACK_SMALL_BLOCK ? 1
                                             : 2 + count_slots(range, blocks) * bytes_for(blocks - 1) +
                                                   (blocks + 1) * entry_size(range, plan));
    return plan;
}

seekpack_list_plan bf_plan_plain_block_list(bf_shape shape, const void *values) {
    return plan_with(shape, values, 7, false);
}

/* Large blocks and blocks of runs both make queries slower. So large blocks must save a twentieth of the
 * list, which happens only if values take few bits, and blocks of runs must save a fifth. */
seekpack_list_plan bf_plan_block_list(bf_shape shape, const void *values) {
    seekpack_list_plan best = bf_plan_plain_block_list(shape, values);
    if (shape.count > SEEKPACK_LARGE_BLOCK && 2 * best.size <= shape.count) {
        seekpack_list_plan large = plan_with(shape, values, 8, false);
        if (20 * large.size < 19 * best.size) best = large;
    }
    seekpack_list_plan with_runs = plan_with(shape, values, 7, true);
    return 5 * with_runs.size < 4 * best.size ? with_runs : best;
}

/* Writes the table. Slot j has the last block whose first value has a rise below j << shift, or 0 if none
 * has. */
static void put_table(bf_shape shape, const void *values, unsigned block_shift, uint8_t *out) {
    uint64_t range = rise_of_value(shape, values, shape.count);
    size_t blocks = count_blocks(shape.count, block_shift), slot_bytes = bytes_for(blocks - 1);
    unsigned shift = table_shift_for(range, blocks);
    for (size_t slot = 0, number = 0; slot < count_slots(range, blocks); slot++) {
        while (number + 1 < blocks &&
               rise_of_value(shape, values, (number + 1) << block_shift) >> shift < slot)
            number++;
        store_le_upto(out + slot * slot_bytes, slot_bytes, number);
    }
}

void bf_put_block_list(bf_shape shape, const void *values, seekpack_list_plan plan, uint8_t *out) {
    byte_writer writer = start_bytes(out, plan.size);
    uint64_t first = value_at(values, 0, is_wide(shape.width)),
             range = rise_of_value(shape, values, shape.count);
    if (shape.count == 1) {
        put_lone_value(&writer, first);
        return;
    }
    bool has_index = shape.count > SEEKPACK_SMALL_BLOCK;
    size_t blocks = count_blocks(shape.count, plan.block_shift), entry_bytes = entry_size(range, plan);
    if (has_index) {
        put_bytes(&writer, (plan.block_shift == 8 ? SEEKPACK_HAS_LARGE_BLOCKS : 0U) | (bitlen(range) - 1), 1);
        put_bytes(&writer, (plan.has_runs ? SEEKPACK_HAS_RUNS : 0U) | entry_bytes, 1);
    }
    put_leb128(&writer, first);
    uint8_t *start = out + writer.size + !has_index;

    /* With an index, one extra round writes the directory's last entry, which has no block. */
    for (size_t number = 0, at = 0; number < blocks + has_index; number++) {
        seekpack_block_plan block_plan = {0};
        if (number < blocks) {
            seekpack_block_values block = block_of(shape, values, plan.block_shift, number);
            block_plan = plan_block(block, plan.has_runs);
            put_block(block, block_plan, start + at);
        }
        uint128 entry = (uint128)rise_of_value(shape, values, number << plan.block_shift)
                            << (8 * entry_bytes - bitlen(range)) |
                        at << SEEKPACK_CODE_BITS | code_of(block_plan);
        if (has_index)
            memcpy(out + plan.size - (blocks + 1 - number) * entry_bytes, &entry, entry_bytes);
        else
            start[-1] = code_of(block_plan);
        at += block_plan.size;
    }
    if (has_index) put_table(shape, values, plan.block_shift, start + plan.blocks_size);
}
