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
    return (block_plan){kind, width, bitmap_size, 1 + before + bitmap_size + whole_bytes(count * width)};
}

/* Runs make queries slower, so they must save a quarter. */
static block_plan plan_block(stretch some) {
    size_t others = some.count - 1, heads = bf_count_heads(some.values, some.count, some.strict, some.wide),
           last_head = others;
    if (heads == 0) return (block_plan){RUN, 0, 0, 1};
    uint64_t last = offset_of(some, others);
    block_plan best = plan_elias_fano(ELIAS_FANO, others, last, 0);
    if (some.strict && last / 8 + 2 <= best.size) best = (block_plan){BITMAP, 0, last / 8 + 1, last / 8 + 2};
    if (some.count > SMALL_BLOCK) return best;
    while (gap_at(some.values, last_head, some.strict, some.wide) == 0) last_head--;
    block_plan of_runs = plan_elias_fano(HEADS, heads, offset_of(some, last_head), whole_bytes(others));
    return 4 * of_runs.size < 3 * best.size ? of_runs : best;
}

static void set_bit(uint8_t *bits, size_t position) {
    bits[position / 8] |= (uint8_t)(1 << position % 8);
}

static void put_block(stretch some, block_plan plan, uint8_t *out) {
    memset(out, 0, plan.size);
    out[0] = (uint8_t)((unsigned)plan.kind << KIND_SHIFT | plan.low_width);
    uint8_t *lows = out + 1 + (plan.kind == HEADS ? whole_bytes(some.count - 1) : 0),
            *bitmap = out + plan.size - plan.bitmap_size;
    uint64_t pending = 0;
    for (size_t i = 1, written = 0, used = 0; i < some.count && plan.kind != RUN; i++) {
        if (plan.kind == HEADS && gap_at(some.values, i, some.strict, some.wide) == 0) continue;
        if (plan.kind == HEADS) set_bit(out + 1, i - 1);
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
    return whole_bytes(bitlen(range) + bitlen(plan.blocks_size));
}

static list_plan plan_with(bf_shape shape, const void *values, unsigned block_shift) {
    list_plan plan = {block_shift, 0, leb128_size(value_at(values, 0, is_wide(shape.width)))};
    size_t blocks = blocks_in(shape.count, block_shift);
    for (size_t number = 0; number < blocks; number++)
        plan.blocks_size += plan_block(block_of(shape, values, block_shift, number)).size;
    plan.size += plan.blocks_size;
    if (shape.count <= SMALL_BLOCK) return plan;
    uint64_t range = rise_to(shape, values, shape.count);
    plan.size = MAX(2 + plan.size, LEAST_BEFORE_INDEX) + slots_for(range, blocks) * bytes_for(blocks - 1) +
                (blocks + 1) * entry_size(range, plan);
    return plan;
}

/* Large blocks make queries slower too, so they must save a twentieth, as they do only where values take few
 * bits. */
list_plan bf_plan_block_list(bf_shape shape, const void *values) {
    if (shape.count == 1) return (list_plan){.size = bytes_for(value_at(values, 0, is_wide(shape.width)))};
    list_plan small = plan_with(shape, values, 7);
    if (shape.count <= LARGE_BLOCK || 2 * small.size > shape.count) return small;
    list_plan large = plan_with(shape, values, 8);
    return 20 * large.size < 19 * small.size ? large : small;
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
    if (has_index)
        put_bytes(&writer, each << 8 | (plan.block_shift == 8 ? LARGE_BLOCKS : 0U) | (bitlen(range) - 1), 2);
    put_leb128(&writer, first);
    size_t start = writer.size;
    if (has_index) memset(out + start, 0, MAX(start, LEAST_BEFORE_INDEX) - start);

    for (size_t number = 0, end = 0; number < blocks; number++) {
        stretch some = block_of(shape, values, plan.block_shift, number);
        block_plan of_block = plan_block(some);
        put_block(some, of_block, out + start + end);
        end += of_block.size;
        if (!has_index) return;
        uint128 entry =
            (uint128)end << bitlen(range) | rise_to(shape, values, (number + 1) << plan.block_shift);
        memcpy(out + plan.size - (blocks - number) * each, &entry, each);
    }
    memset(out + plan.size - (blocks + 1) * each, 0, each);
    put_table(shape, values, plan.block_shift, out + MAX(start + plan.blocks_size, LEAST_BEFORE_INDEX));
}
