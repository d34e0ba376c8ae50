/* seekpack: this project's format for queries in place. docs/seekpack.md describes the whole format.
 *
 * The values are cut into blocks, and each block is Elias-Fano, a bitmap or runs, as in Ottaviano and
 * Venturini's partitioned Elias-Fano (2014). Here the blocks have a fixed count, so the value at an index is
 * in a known block, and a table over the range of values finds the block for a seek. A list of long runs is
 * stored as its runs instead.
 *
 * This file chooses between the two layouts and defines the method. Read the other files in this order:
 *
 *   block.h        one block, and queries within it
 *   block_list.h   a list of blocks with its index; implemented by block_list.c, writer.c and dense.c
 *   run_list.h     a list of runs, stored as two block lists */
#include "codecs/partitions/seekpack/block_list.h"
#include "codecs/partitions/seekpack/run_list.h"

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    enum { MAX_HEADER_SIZE = 64, MAX_BLOCK_OVERHEAD = 80 };
    return MAX_HEADER_SIZE + count_blocks(shape.count, 7) * MAX_BLOCK_OVERHEAD +
           whole_bytes(shape.count * (shape.width + 3));
}

/* Queries on a run list take three times as long as on a block list. So the encoder tries a run list only if
 * the blocks would take more than 4 bytes per run, as Roaring does, and keeps it only if it saves a
 * quarter. */
static bf_status encode(ENCODER_PARAMETERS) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    seekpack_list_plan plan = bf_plan_block_list(shape, values);
    size_t runs = 1 + bf_count_heads(values, shape.count, shape.strict, is_wide(shape.width));
    if (shape.count > SEEKPACK_SMALL_BLOCK && plan.size > 4 * runs) {
        bf_status status =
            bf_encode_run_list(shape, values, runs, plan.size - plan.size / 4, out, capacity, size);
        if (status != BF_UNSUPPORTED) return status;
    }
    if ((*size = plan.size) > capacity) return BF_NO_SPACE;
    bf_put_block_list(shape, values, plan, out);
    return BF_OK;
}

static bool is_run_list(bf_shape shape, const uint8_t *in, size_t size) {
    return shape.count > SEEKPACK_SMALL_BLOCK && size > 0 && in[0] & SEEKPACK_IS_RUN_LIST;
}

static bf_status decode(DECODER_PARAMETERS) {
    if (is_run_list(shape, in, size)) return bf_decode_run_list(codec, shape, in, size, values);
    seekpack_block_list list;
    bool wide = is_wide(shape.width);
    if (!wide && shape.count > 1 && shape.count <= SEEKPACK_SMALL_BLOCK &&
        bf_decode_plain_short_list(codec->kernels, shape, in, size, values))
        return BF_OK;
    if (!bf_open_block_list(codec->kernels, shape, in, size, &list) ||
        !bf_decode_blocks(codec->kernels, &list, 0, count_blocks(shape.count, list.block_shift), values, wide,
                          false))
        return BF_CORRUPT;
    /* The last value must match the directory or, in a list with no index, fit the width. */
    uint64_t range = value_at(values, shape.count - 1, wide) - list.first;
    return (shape.count > SEEKPACK_SMALL_BLOCK ? range == list.range : range <= list.range) ? BF_OK
                                                                                            : BF_CORRUPT;
}

/* get and seek are compiled twice, so that a list without HEADS or RUN blocks does not pay for testing
 * kinds. */
BF_INLINE bf_status get_as(const search_view *view, size_t index, uint64_t *value, bool use_pdep) {
    return get_in_list(VIEW_STATE(const seekpack_block_list, view), index, value,
                       (seekpack_mode){.use_pdep = use_pdep});
}

BF_INLINE bf_status seek_as(const search_view *view, uint64_t least, size_t *index, uint64_t *value,
                            bool use_pdep) {
    return seek_in_list(VIEW_STATE(const seekpack_block_list, view), least, index, value,
                        (seekpack_mode){.use_pdep = use_pdep});
}

BF_INLINE bf_status get_with_runs(const search_view *view, size_t index, uint64_t *value, bool use_pdep) {
    return get_in_list(VIEW_STATE(const seekpack_block_list, view), index, value,
                       (seekpack_mode){.has_runs = true, .use_pdep = use_pdep});
}

BF_INLINE bf_status seek_with_runs(const search_view *view, uint64_t least, size_t *index, uint64_t *value,
                                   bool use_pdep) {
    return seek_in_list(VIEW_STATE(const seekpack_block_list, view), least, index, value,
                        (seekpack_mode){.has_runs = true, .use_pdep = use_pdep});
}

/* Returns the index where the block for `least` starts. A batch is always one whole block. */
static size_t skip(const search_view *view, uint64_t least) {
    const seekpack_block_list *list = VIEW_STATE(const seekpack_block_list, view);
    if (least <= list->first) return 0;
    if (least - list->first > list->range) return list->count;
    return list->count <= SEEKPACK_SMALL_BLOCK ? 0
                                               : block_below(list, least - list->first) << list->block_shift;
}

static bf_status read_batch(const search_view *view, size_t index, void *values, size_t *count) {
    const seekpack_block_list *list = VIEW_STATE(const seekpack_block_list, view);
    size_t number = index >> list->block_shift;
    *count = MIN(list->count - index, (size_t)1 << list->block_shift);
    return bf_decode_blocks(view->codec->kernels, list, number, number + 1, values,
                            is_wide(view->shape.width), true)
               ? BF_OK
               : BF_CORRUPT;
}

static bf_status intersect(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    if (is_wide(a->shape.width)) return BF_UNSUPPORTED;
    return bf_intersect_dense(a->codec->kernels, VIEW_STATE(const seekpack_block_list, a),
                              VIEW_STATE(const seekpack_block_list, b), values, capacity, count);
}

QUERIES_FOR_EVERY_CPU(plain_queries, get_as, seek_as, .skip = skip, .read = read_batch,
                      .intersect = intersect)
QUERIES_FOR_EVERY_CPU(queries_with_runs, get_with_runs, seek_with_runs, .skip = skip, .read = read_batch,
                      .intersect = intersect)

static bf_status open_view(search_view *view) {
    if (is_run_list(view->shape, view->in, view->size)) return bf_open_run_view(view);
    seekpack_block_list *list = VIEW_STATE(seekpack_block_list, view);
    if (!bf_open_block_list(view->codec->kernels, view->shape, view->in, view->size, list)) return BF_CORRUPT;
    /* read_batch promises bf_decode_blocks room for 16 more values. */
    view->batch_capacity = SEEKPACK_LARGE_BLOCK + 16;
    view->queries = (list->has_runs ? queries_with_runs : plain_queries)(view->codec->kernels);
    return BF_OK;
}

const bf_method bf_seekpack = {
    .name = "seekpack",
    .summary = "blocks of Elias-Fano, bitmaps or runs under a direct table: made for queries",
    .family = FAMILY_PARTITIONS,
    .runs_on_kernels = true,
    .presets = {{.spec = "seekpack", .uses = PRESET_PACK_SEARCHABLE, .speed_rank = 10}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .open_view = open_view,
};
