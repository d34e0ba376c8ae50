/* The wrapper index=N, which lets any codec answer queries. It splits a list into blocks of N values, calls
 * the inner method on each, and puts a skip table in front, as search engines store posting lists. A query
 * searches the table and then decodes one block.
 *
 * The stream has three parts:
 *
 *   header    One byte. Its low and high four bits are the sizes in bytes of the table's two fields, each
 *             minus one.
 *   table     For each block its last value and, except for the last block, the offset at which its stream
 *             ends, counted from the first stream. Both are little-endian.
 *   streams   For each block, the inner method's stream of all values but the last. The last value of the
 *             previous block is subtracted from them. Their width is the narrowest that fits the block's
 *             span and keeps the list's type of value, so at least 33 for 64-bit values.
 *
 * For example, with blocks of 4 the list 3 5 8 9 | 12 20 has 9 and 20 in the table, a stream of 3 5 8 at
 * width 4, and a stream of 12 - 9 = 3 at width 4. */
#include "codecs/search/view.h"

/* A parsed header. The table is known to be inside the stream, but its entries are not yet checked. */
typedef struct __attribute__((may_alias)) {
    const uint8_t *entries, *streams, *end;
    size_t blocks;
    size_t value_bytes, offset_bytes; /* the sizes of an entry's two fields */
} index_skip_table;

/* Returns N, which is a power of two. */
static size_t values_per_block(const bf_codec *codec) {
    return (size_t)codec->wrappers[WRAPPER_INDEX].value;
}

static const bf_method *block_method(const bf_codec *codec) {
    return codec->wrappers[WRAPPER_INDEX].inner;
}

static size_t block_count(const bf_codec *codec, bf_shape shape) {
    return (shape.count - 1) / values_per_block(codec) + 1;
}

static size_t length_of_block(const bf_codec *codec, bf_shape shape, size_t block) {
    return MIN(shape.count - block * values_per_block(codec), values_per_block(codec));
}

static size_t table_size(size_t blocks, size_t value_bytes, size_t offset_bytes) {
    return 1 + blocks * (value_bytes + offset_bytes) - offset_bytes;
}

/* Returns the shape of a block's stream. `span` is the block's last value minus that of the previous
 * block. */
static bf_shape inner_shape(bf_shape shape, size_t length, uint64_t span) {
    return (bf_shape){length - 1, MAX(bitlen(span), is_wide(shape.width) ? 33U : 1U), shape.strict};
}

/* ---- Writing ---- */

static size_t max_block_size(const bf_codec *codec, bf_shape shape, size_t length) {
    return length > 1
               ? block_method(codec)->max_size(codec, (bf_shape){length - 1, shape.width, shape.strict})
               : 0;
}

static size_t max_streams_size(const bf_codec *codec, bf_shape shape) {
    size_t full_blocks = block_count(codec, shape) - 1;
    return (full_blocks ? full_blocks * max_block_size(codec, shape, values_per_block(codec)) : 0) +
           max_block_size(codec, shape, length_of_block(codec, shape, full_blocks));
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return table_size(block_count(codec, shape), 8, 8) + max_streams_size(codec, shape);
}

/* The table comes before the streams, so its size must be known before they are written. Its offsets are
 * therefore wide enough for the largest streams that the inner method could write. */
static bf_status encode(ENCODER_PARAMETERS) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    bool wide = is_wide(shape.width);
    size_t blocks = block_count(codec, shape),
           offset_bytes = whole_bytes(bitlen(max_streams_size(codec, shape)));
    size_t value_bytes = whole_bytes(bitlen(value_at(values, shape.count - 1, wide)));
    size_t start = *size = table_size(blocks, value_bytes, offset_bytes);
    if (start > capacity) return BF_NO_SPACE;
    out[0] = (uint8_t)((offset_bytes - 1) << 4 | (value_bytes - 1));

    void *block_values = __builtin_alloca(values_per_block(codec) * value_size(wide));
    uint64_t base = 0;
    for (size_t block = 0; block < blocks; block++) {
        size_t first = block * values_per_block(codec), length = length_of_block(codec, shape, block),
               used = 0;
        uint64_t last = value_at(values, first + length - 1, wide);
        for (size_t i = 0; i < length - 1; i++)
            set_value(block_values, i, value_at(values, first + i, wide) - base, wide);
        bf_status status =
            length == 1 ? BF_OK
                        : block_method(codec)->encode(codec, inner_shape(shape, length, last - base),
                                                      block_values, out + *size, capacity - *size, &used);
        if (status != BF_OK) return status;
        *size += used;
        uint8_t *entry = out + 1 + block * (value_bytes + offset_bytes);
        store_le_upto(entry, value_bytes, base = last);
        if (block + 1 < blocks) store_le_upto(entry + value_bytes, offset_bytes, *size - start);
    }
    return BF_OK;
}

/* ---- Reading ---- */

/* Parses the header. Returns false if it is damaged, or if the stream is too short for the table. */
static bool open_table(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                       index_skip_table *table) {
    if (size == 0 || in[0] & 0x88) return false;
    *table = (index_skip_table){.entries = in + 1,
                                .streams = in,
                                .end = in + size,
                                .blocks = block_count(codec, shape),
                                .value_bytes = in[0] % 16U + 1,
                                .offset_bytes = in[0] / 16U + 1};
    size_t start = table_size(table->blocks, table->value_bytes, table->offset_bytes);
    if (start <= size) table->streams += start;
    return start <= size;
}

/* Returns the field of `size` bytes that starts `skipped` bytes into a block's entry. */
BF_INLINE uint64_t field_at(const index_skip_table *table, size_t block, size_t skipped, size_t size) {
    const uint8_t *at = table->entries + block * (table->value_bytes + table->offset_bytes) + skipped;
    return load_le_upto(at, (size_t)(table->end - at)) & UINT64_MAX >> (64 - 8 * size);
}

BF_INLINE uint64_t last_value_of(const void *table, size_t block) {
    return field_at(table, block, 0, ((const index_skip_table *)table)->value_bytes);
}

/* Decodes one block. The table may be damaged, so the block's offsets and span are checked first: the inner
 * method must get bytes inside the stream, and a possible shape. */
static bf_status decode_block(const bf_codec *codec, bf_shape shape, const index_skip_table *table,
                              size_t block, void *values) {
    size_t streams_size = (size_t)(table->end - table->streams),
           length = length_of_block(codec, shape, block);
    size_t start = block ? field_at(table, block - 1, table->value_bytes, table->offset_bytes) : 0;
    size_t end = block + 1 < table->blocks ? field_at(table, block, table->value_bytes, table->offset_bytes)
                                           : streams_size;
    uint64_t base = block ? last_value_of(table, block - 1) : 0, last = last_value_of(table, block);
    if (start > end || end > streams_size || base > last || last > top_of(shape.width)) return BF_CORRUPT;

    bf_shape inner = inner_shape(shape, length, last - base);
    if (!bf_shape_is_possible(inner) || (length == 1 && end > start)) return BF_CORRUPT;
    bf_status status =
        length > 1 ? block_method(codec)->decode(codec, inner, table->streams + start, end - start, values)
                   : BF_OK;
    if (status != BF_OK) return status;
    if (is_wide(shape.width))
        for (size_t i = 0; i < length - 1; i++) ((uint64_t *)values)[i] += base;
    else
        for (size_t i = 0; i < length - 1; i++) ((uint32_t *)values)[i] += (uint32_t)base;
    set_value(values, length - 1, last, is_wide(shape.width));
    return BF_OK;
}

static bf_status decode(DECODER_PARAMETERS) {
    index_skip_table table;
    if (!open_table(codec, shape, in, size, &table)) return BF_CORRUPT;
    bf_status status = BF_OK;
    for (size_t block = 0; block < table.blocks && status == BF_OK; block++)
        status = decode_block(codec, shape, &table, block,
                              (uint8_t *)values +
                                  block * values_per_block(codec) * value_size(is_wide(shape.width)));
    return status;
}

/* ---- Queries ---- */

static size_t block_bytes(const search_view *list) {
    return values_per_block(list->codec) * value_size(is_wide(list->shape.width));
}

static bf_status decode_block_of_view(const search_view *list, size_t block, void *values) {
    return decode_block(list->codec, list->shape, VIEW_STATE(const index_skip_table, list), block, values);
}

static bf_status get(const search_view *list, size_t index, uint64_t *value) {
    void *values = __builtin_alloca(block_bytes(list));
    bf_status status = decode_block_of_view(list, index >> floor_log2(values_per_block(list->codec)), values);
    if (status == BF_OK)
        *value = value_at(values, index & (values_per_block(list->codec) - 1), is_wide(list->shape.width));
    return status;
}

/* Returns the number of blocks whose values are all below `least`. */
static size_t blocks_under(const search_view *list, uint64_t least) {
    const index_skip_table *table = VIEW_STATE(const index_skip_table, list);
    return count_below(last_value_of, table, table->blocks, least);
}

static size_t skip(const search_view *list, uint64_t least) {
    return MIN(blocks_under(list, least) * values_per_block(list->codec), list->shape.count);
}

static bf_status seek(const search_view *list, uint64_t least, size_t *index, uint64_t *value) {
    size_t block = blocks_under(list, least), first = block * values_per_block(list->codec);
    if (first >= list->shape.count) return answer_seek(index, value, list->shape.count, 0);
    void *values = __builtin_alloca(block_bytes(list));
    bf_status status = decode_block_of_view(list, block, values);
    if (status != BF_OK) return status;
    bool wide = is_wide(list->shape.width);
    size_t length = length_of_block(list->codec, list->shape, block),
           under = values_below(values, length, least, wide);
    return under < length ? answer_seek(index, value, first + under, value_at(values, under, wide))
                          : BF_CORRUPT;
}

/* Decodes the values from `index` to the end of its block, or list->batch_capacity values if that is fewer.
 * The second case arises only when queries.c shortens the reads of 64-bit values to save stack. */
static bf_status read_batch(const search_view *list, size_t index, void *values, size_t *count) {
    size_t block = index / values_per_block(list->codec), skipped = index % values_per_block(list->codec);
    *count = MIN(length_of_block(list->codec, list->shape, block) - skipped, list->batch_capacity);
    if (list->batch_capacity == values_per_block(list->codec))
        return decode_block_of_view(list, block, values);
    assert(is_wide(list->shape.width));
    uint64_t *decoded = __builtin_alloca(block_bytes(list));
    bf_status status = decode_block_of_view(list, block, decoded);
    if (status == BF_OK) memcpy(values, decoded + skipped, *count * sizeof *decoded);
    return status;
}

static bf_status open_view(search_view *list) {
    static const view_queries queries = {.get = get, .seek = seek, .skip = skip, .read = read_batch};
    list->queries = &queries;
    list->batch_capacity = (uint32_t)values_per_block(list->codec);
    list->seeks_slowly = true;
    return open_table(list->codec, list->shape, list->in, list->size, VIEW_STATE(index_skip_table, list))
               ? BF_OK
               : BF_CORRUPT;
}

const bf_wrapper bf_index_wrapper = {
    .parameter = {"index", SMALLEST_INDEXED, LARGEST_INDEXED, 0,
                  "answer queries, from blocks of this many values; a power of two"},
    .takes_powers_of_two = true,
    .title = "in blocks of",
    .method = {.summary = "in blocks under a skip table",
               .max_size = max_size,
               .encode = encode,
               .decode = decode,
               .open_view = open_view},
};
