/* index=N, for any codec: blocks of N values under a skip table, as search engines store posting lists.
 *
 * A byte has the sizes of the table's two fields, each less one, in its low and high four bits. The table has
 * for each block its last value and, for all but the last, where its stream ends; both little-endian. The
 * streams follow. One holds the block's other values, less the last value of the block before, in the
 * narrowest width of the list's type of value. */
#include "codecs/search/view.h"

typedef struct __attribute__((may_alias)) {
    const uint8_t *entries, *streams, *end;
    size_t blocks, value_bytes, offset_bytes;
} skip_table;

static size_t block_count(const bf_codec *codec, bf_shape shape) {
    return (shape.count - 1) / codec->block + 1;
}

static size_t length_of_block(const bf_codec *codec, bf_shape shape, size_t block) {
    return MIN(shape.count - block * codec->block, codec->block);
}

static size_t table_size(size_t blocks, size_t value_bytes, size_t offset_bytes) {
    return 1 + blocks * (value_bytes + offset_bytes) - offset_bytes;
}

static bf_shape inner_shape(bf_shape shape, size_t length, uint64_t span) {
    return (bf_shape){length - 1, MAX(bitlen(span), is_wide(shape.width) ? 33U : 1U), shape.strict};
}

/* ---- Writing ---- */

static size_t most_for_block(const bf_codec *codec, bf_shape shape, size_t length) {
    return length > 1 ? codec->method->max_size(codec, (bf_shape){length - 1, shape.width, shape.strict}) : 0;
}

static size_t most_for_streams(const bf_codec *codec, bf_shape shape) {
    size_t whole = block_count(codec, shape) - 1;
    return (whole ? whole * most_for_block(codec, shape, codec->block) : 0) +
           most_for_block(codec, shape, length_of_block(codec, shape, whole));
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return table_size(block_count(codec, shape), 8, 8) + most_for_streams(codec, shape);
}

/* The table comes before the streams, so its offsets are as wide as the most that those can take. */
static bf_status encode(ENCODER_PARAMETERS) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    bool wide = is_wide(shape.width);
    size_t blocks = block_count(codec, shape),
           offset_bytes = whole_bytes(bitlen(most_for_streams(codec, shape)));
    size_t value_bytes = whole_bytes(bitlen(value_at(values, shape.count - 1, wide)));
    size_t start = *size = table_size(blocks, value_bytes, offset_bytes);
    if (start > capacity) return BF_NO_SPACE;
    out[0] = (uint8_t)((offset_bytes - 1) << 4 | (value_bytes - 1));

    void *inner = __builtin_alloca(codec->block * value_size(wide));
    uint64_t base = 0;
    for (size_t block = 0; block < blocks; block++) {
        size_t first = block * codec->block, length = length_of_block(codec, shape, block), used = 0;
        uint64_t last = value_at(values, first + length - 1, wide);
        for (size_t i = 0; i < length - 1; i++)
            set_value(inner, i, value_at(values, first + i, wide) - base, wide);
        bf_status status = length == 1 ? BF_OK
                                       : codec->method->encode(codec, inner_shape(shape, length, last - base),
                                                               inner, out + *size, capacity - *size, &used);
        if (status != BF_OK) return status;
        *size += used;
        uint8_t *entry = out + 1 + block * (value_bytes + offset_bytes);
        store_le_upto(entry, value_bytes, base = last);
        if (block + 1 < blocks) store_le_upto(entry + value_bytes, offset_bytes, *size - start);
    }
    return BF_OK;
}

/* ---- Reading ---- */

static bool open_table(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                       skip_table *table) {
    if (size == 0 || in[0] & 0x88) return false;
    *table = (skip_table){in + 1, in, in + size, block_count(codec, shape), in[0] % 16U + 1, in[0] / 16U + 1};
    size_t start = table_size(table->blocks, table->value_bytes, table->offset_bytes);
    if (start <= size) table->streams += start;
    return start <= size;
}

BF_INLINE uint64_t field_at(const skip_table *table, size_t block, size_t skipped, size_t size) {
    const uint8_t *at = table->entries + block * (table->value_bytes + table->offset_bytes) + skipped;
    return load_le_upto(at, (size_t)(table->end - at)) & UINT64_MAX >> (64 - 8 * size);
}

BF_INLINE uint64_t last_of(const void *table, size_t block) {
    return field_at(table, block, 0, ((const skip_table *)table)->value_bytes);
}

static bf_status decode_block(const bf_codec *codec, bf_shape shape, const skip_table *table, size_t block,
                              void *values) {
    size_t room = (size_t)(table->end - table->streams), length = length_of_block(codec, shape, block);
    size_t start = block ? field_at(table, block - 1, table->value_bytes, table->offset_bytes) : 0;
    size_t end =
        block + 1 < table->blocks ? field_at(table, block, table->value_bytes, table->offset_bytes) : room;
    uint64_t base = block ? last_of(table, block - 1) : 0, last = last_of(table, block);
    if (start > end || end > room || base > last || last > top_of(shape.width)) return BF_CORRUPT;

    bf_shape inner = inner_shape(shape, length, last - base);
    if (!bf_shape_is_possible(inner) || (length == 1 && end > start)) return BF_CORRUPT;
    bf_status status =
        length > 1 ? codec->method->decode(codec, inner, table->streams + start, end - start, values) : BF_OK;
    if (status != BF_OK) return status;
    if (is_wide(shape.width))
        for (size_t i = 0; i < length - 1; i++) ((uint64_t *)values)[i] += base;
    else
        for (size_t i = 0; i < length - 1; i++) ((uint32_t *)values)[i] += (uint32_t)base;
    set_value(values, length - 1, last, is_wide(shape.width));
    return BF_OK;
}

static bf_status decode(DECODER_PARAMETERS) {
    skip_table table;
    if (!open_table(codec, shape, in, size, &table)) return BF_CORRUPT;
    bf_status status = BF_OK;
    for (size_t block = 0; block < table.blocks && status == BF_OK; block++)
        status = decode_block(codec, shape, &table, block,
                              (uint8_t *)values + block * codec->block * value_size(is_wide(shape.width)));
    return status;
}

/* ---- Queries ---- */

static size_t block_bytes(const view *self) {
    return self->codec->block * value_size(is_wide(self->shape.width));
}

static bf_status decode_block_of(const view *self, size_t block, void *values) {
    return decode_block(self->codec, self->shape, OWN_PART(const skip_table, self), block, values);
}

static bf_status get(const view *self, size_t index, uint64_t *value) {
    void *values = __builtin_alloca(block_bytes(self));
    bf_status status = decode_block_of(self, index >> floor_log2(self->codec->block), values);
    if (status == BF_OK)
        *value = value_at(values, index & (self->codec->block - 1), is_wide(self->shape.width));
    return status;
}

static size_t blocks_under(const view *self, uint64_t least) {
    const skip_table *table = OWN_PART(const skip_table, self);
    return count_under(last_of, table, table->blocks, least);
}

static size_t skip(const view *self, uint64_t least) {
    return MIN(blocks_under(self, least) * self->codec->block, self->shape.count);
}

static bf_status seek(const view *self, uint64_t least, size_t *index, uint64_t *value) {
    size_t block = blocks_under(self, least), first = block * self->codec->block;
    if (first >= self->shape.count) return answer(index, value, self->shape.count, 0);
    void *values = __builtin_alloca(block_bytes(self));
    bf_status status = decode_block_of(self, block, values);
    if (status != BF_OK) return status;
    bool wide = is_wide(self->shape.width);
    size_t length = length_of_block(self->codec, self->shape, block),
           under = values_under(values, length, least, wide);
    return under < length ? answer(index, value, first + under, value_at(values, under, wide)) : BF_CORRUPT;
}

/* Only a view of wide values has a chunk that is less than a block. */
static bf_status read_chunk(const view *self, size_t index, void *values, size_t *count) {
    size_t block = index / self->codec->block, skipped = index % self->codec->block;
    *count = MIN(length_of_block(self->codec, self->shape, block) - skipped, self->chunk);
    if (self->chunk == self->codec->block) return decode_block_of(self, block, values);
    uint64_t *whole = __builtin_alloca(block_bytes(self));
    bf_status status = decode_block_of(self, block, whole);
    if (status == BF_OK) memcpy(values, whole + skipped, *count * sizeof *whole);
    return status;
}

static bf_status open_view(view *self) {
    static const view_queries queries = {.get = get, .seek = seek, .skip = skip, .read = read_chunk};
    self->queries = &queries;
    self->chunk = (uint32_t)self->codec->block;
    self->seeks_slowly = true;
    return open_table(self->codec, self->shape, self->in, self->size, OWN_PART(skip_table, self))
               ? BF_OK
               : BF_CORRUPT;
}

const bf_method bf_indexed_method = {
    .max_size = max_size, .encode = encode, .decode = decode, .open_view = open_view};
