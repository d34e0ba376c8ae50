#include "codecs/partitions/seekpack/writer.h"

#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"
#include "codecs/partitions/seekpack/block_list.h"

/* ---- Blocks ---- */

typedef struct {
    const void *values;
    size_t count;
    bool strict, wide;
} stretch;

typedef struct {
    block_kind kind;
    unsigned low_width;
    size_t bitmap_size, size;
} block_plan;

size_t bf_count_heads(const void *values, size_t count, bool strict, bool wide) {
    size_t heads = 0;
    const uint32_t *narrow = values;
    for (size_t i = 1; wide && i < count; i++) heads += gap_at(values, i, strict, true) != 0;
    for (size_t i = 1; !wide && i < count; i++) heads += narrow[i] - narrow[i - 1] != (uint32_t)strict;
    return heads;
}

static uint64_t offset_of(stretch some, size_t index) {
    return value_at(some.values, index, some.wide) - value_at(some.values, 0, some.wide) - some.strict;
}

/* With floor(log2(last / count)) low bits, the bitmap has under 3 bits an offset, and no other width is
 * smaller. */
static block_plan plan_elias_fano(block_kind kind, size_t count, uint64_t last, size_t before) {
    unsigned width = MIN(floor_log2_ratio(last, count), WIDEST_LOW);
    size_t bitmap_size = whole_bytes((last >> width) + count);
    return (block_plan){kind, width, bitmap_size, before + bitmap_size + whole_bytes(count * width)};
}

static block_plan plan_block(stretch some, bool has_runs) {
    size_t others = some.count - 1, last_head = others,
           heads = has_runs ? bf_count_heads(some.values, some.count, some.strict, some.wide) : others;
    if (heads == 0) return (block_plan){has_runs ? RUN : ELIAS_FANO, 0, 0, 0};
    uint64_t last = offset_of(some, others);
    block_plan best = plan_elias_fano(ELIAS_FANO, others, last, 0);
    if (some.strict && last / 8 < best.size) best = (block_plan){BITMAP, 0, last / 8 + 1, last / 8 + 1};
    if (!has_runs) return best;
    while (gap_at(some.values, last_head, some.strict, some.wide) == 0) last_head--;
    block_plan of_runs = plan_elias_fano(HEADS, heads, offset_of(some, last_head), whole_bytes(others));
    return 8 * of_runs.size < 7 * best.size ? of_runs : best;
}

static uint8_t code_of(block_plan plan) {
    return (uint8_t)((unsigned)plan.kind << KIND_SHIFT | plan.low_width);
}

static void set_bit(uint8_t *bits, size_t position) {
    bits[position / 8] |= (uint8_t)(1 << position % 8);
}

static void put_block(stretch some, block_plan plan, uint8_t *out) {
    memset(out, 0, plan.size);

    uint8_t *lows = out + (plan.kind == HEADS ? whole_bytes(some.count - 1) : 0),
            *bitmap = out + plan.size - plan.bitmap_size;
    uint64_t pending = 0;
    for (size_t i = 1, written = 0, used = 0; i < some.count && plan.kind != RUN; i++) {
        if (plan.kind == HEADS && gap_at(some.values, i, some.strict, some.wide) == 0) continue;
        if (plan.kind == HEADS) set_bit(out, i - 1);
        uint64_t offset = offset_of(some, i);
        set_bit(bitmap, (offset >> plan.low_width) + (plan.kind == BITMAP ? 0 : written++));
        pending |= low_bits(offset, plan.low_width) << used;
        store_le_upto(lows, (size_t)(bitmap - lows), pending);
        used += plan.low_width;
        lows += used / 8;
        pending >>= used / 8 * 8;
        used %= 8;
    }
}

/* ---- Lists ---- */

static stretch block_of(bf_shape shape, const void *values, unsigned block_shift, size_t number) {
    bool wide = is_wide(shape.width);
    size_t start = number << block_shift;
    return (stretch){(const uint8_t *)values + start * value_size(wide),
                     MIN(shape.count - start, (size_t)1 << block_shift), shape.strict, wide};
}

static uint64_t rise_to(bf_shape shape, const void *values, size_t index) {
    return value_at(values, MIN(index, shape.count - 1), is_wide(shape.width)) -
           value_at(values, 0, is_wide(shape.width));
}

static size_t bytes_for(uint64_t number) {
    return whole_bytes(bitlen(number));
}

static size_t entry_size(uint64_t range, list_plan plan) {
    return MAX(whole_bytes(CODE_BITS + bitlen(plan.blocks_size) + bitlen(range)), LEAST_ENTRY);
}

static list_plan plan_with(bf_shape shape, const void *values, unsigned block_shift, bool has_runs) {
    uint64_t first = value_at(values, 0, is_wide(shape.width)), range = rise_to(shape, values, shape.count);
    if (shape.count == 1) return (list_plan){.size = bytes_for(first)};
    list_plan plan = {block_shift, has_runs, 0, 0};
    size_t blocks = blocks_in(shape.count, block_shift);
    for (size_t number = 0; number < blocks; number++)
        plan.blocks_size += plan_block(block_of(shape, values, block_shift, number), has_runs).size;
    plan.size = leb128_size(first) + plan.blocks_size +
                (shape.count <= SMALL_BLOCK ? 1
                                            : 2 + slots_for(range, blocks) * bytes_for(blocks - 1) +
                                                  (blocks + 1) * entry_size(range, plan));
    return plan;
}

list_plan bf_plan_plain_block_list(bf_shape shape, const void *values) {
    return plan_with(shape, values, 7, false);
}

/* Both make queries slower, so large blocks must save a twentieth, as they do only where values take few
 * bits, and runs a fifth. */
list_plan bf_plan_block_list(bf_shape shape, const void *values) {
    list_plan best = bf_plan_plain_block_list(shape, values);
    if (shape.count > LARGE_BLOCK && 2 * best.size <= shape.count) {
        list_plan large = plan_with(shape, values, 8, false);
        if (20 * large.size < 19 * best.size) best = large;
    }
    list_plan with_runs = plan_with(shape, values, 7, true);
    return 5 * with_runs.size < 4 * best.size ? with_runs : best;
}

static void put_table(bf_shape shape, const void *values, unsigned block_shift, uint8_t *out) {
    uint64_t range = rise_to(shape, values, shape.count);
    size_t blocks = blocks_in(shape.count, block_shift), each = bytes_for(blocks - 1);
    unsigned shift = table_shift_for(range, blocks);
    for (size_t slot = 0, number = 0; slot < slots_for(range, blocks); slot++) {
        while (number + 1 < blocks && rise_to(shape, values, (number + 1) << block_shift) >> shift < slot)
            number++;
        store_le_upto(out + slot * each, each, number);
    }
}

void bf_put_block_list(bf_shape shape, const void *values, list_plan plan, uint8_t *out) {
    byte_writer writer = start_bytes(out, plan.size);
    uint64_t first = value_at(values, 0, is_wide(shape.width)), range = rise_to(shape, values, shape.count);
    if (shape.count == 1) {
        put_lone_value(&writer, first);
        return;
    }
    bool has_index = shape.count > SMALL_BLOCK;
    size_t blocks = blocks_in(shape.count, plan.block_shift), each = entry_size(range, plan);
    if (has_index) {
        put_bytes(&writer, (plan.block_shift == 8 ? LARGE_BLOCKS : 0U) | (bitlen(range) - 1), 1);
        put_bytes(&writer, (plan.has_runs ? HAS_RUNS : 0U) | each, 1);
    }
    put_leb128(&writer, first);
    uint8_t *start = out + writer.size + !has_index;

    for (size_t number = 0, at = 0; number < blocks + has_index; number++) {
        block_plan of_block = {0};
        if (number < blocks) {
            stretch some = block_of(shape, values, plan.block_shift, number);
            of_block = plan_block(some, plan.has_runs);
            put_block(some, of_block, start + at);
        }
        uint128 entry = (uint128)rise_to(shape, values, number << plan.block_shift)
                            << (8 * each - bitlen(range)) |
                        at << CODE_BITS | code_of(of_block);
        if (has_index)
            memcpy(out + plan.size - (blocks + 1 - number) * each, &entry, each);
        else
            start[-1] = code_of(of_block);
        at += of_block.size;
    }
    if (has_index) put_table(shape, values, plan.block_shift, start + plan.blocks_size);
}
