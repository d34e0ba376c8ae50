/* seekpack: a format for queries in place. docs/seekpack.md has the whole of it; block.h is the place to
 * start in the code.
 *
 * Blocks of a fixed count are each Elias-Fano, a bitmap or runs, as in Ottaviano and Venturini's partitioned
 * Elias-Fano (2014). So the i-th value is in a known block, and a table over the values finds the block for a
 * seek. A list of long runs is kept as its runs. */
#include "codecs/partitions/seekpack/block_list.h"
#include "codecs/partitions/seekpack/dense.h"
#include "codecs/partitions/seekpack/run_list.h"
#include "codecs/partitions/seekpack/writer.h"

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    enum { HEADER = 64, FOR_A_BLOCK = 80 };
    return HEADER + blocks_in(shape.count, 7) * FOR_A_BLOCK + whole_bytes(shape.count * (shape.width + 3));
}

/* Queries on a list of runs take three times as long. So it is only for where blocks would take more than the
 * 4 bytes a run that Roaring does. */
static bf_status encode(ENCODER_PARAMETERS) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    list_plan plan = bf_plan_block_list(shape, values);
    size_t runs = 1 + bf_count_heads(values, shape.count, shape.strict, is_wide(shape.width));
    if (shape.count > SMALL_BLOCK && plan.size > 4 * runs) {
        bf_status status =
            bf_encode_run_list(shape, values, runs, plan.size - plan.size / 4, out, capacity, size);
        if (status != BF_UNSUPPORTED) return status;
    }
    if ((*size = plan.size) > capacity) return BF_NO_SPACE;
    bf_put_block_list(shape, values, plan, out);
    return BF_OK;
}

static bool is_run_list(bf_shape shape, const uint8_t *in, size_t size) {
    return shape.count > SMALL_BLOCK && size > 0 && in[0] & AS_RUNS;
}

static bf_status decode(DECODER_PARAMETERS) {
    if (is_run_list(shape, in, size)) return bf_decode_run_list(codec, shape, in, size, values);
    block_list list;
    bool wide = is_wide(shape.width);
    if (!wide && shape.count > 1 && shape.count <= SMALL_BLOCK &&
        bf_decode_plain_short_list(codec->kernels, shape, in, size, values))
        return BF_OK;
    if (!bf_open_block_list(codec->kernels, shape, in, size, &list) ||
        !bf_decode_blocks(codec->kernels, &list, 0, blocks_in(shape.count, list.block_shift), values, wide,
                          false))
        return BF_CORRUPT;
    uint64_t range = value_at(values, shape.count - 1, wide) - list.first;
    return (shape.count > SMALL_BLOCK ? range == list.range : range <= list.range) ? BF_OK : BF_CORRUPT;
}

BF_INLINE bf_status get_as(const search_view *self, size_t index, uint64_t *value, bool deposits) {
    return get_in_list(VIEW_STATE(const block_list, self), index, value, (manner){.deposits = deposits});
}

BF_INLINE bf_status seek_as(const search_view *self, uint64_t least, size_t *index, uint64_t *value,
                            bool deposits) {
    return seek_in_list(VIEW_STATE(const block_list, self), least, index, value,
                        (manner){.deposits = deposits});
}

BF_INLINE bf_status get_with_runs(const search_view *self, size_t index, uint64_t *value, bool deposits) {
    return get_in_list(VIEW_STATE(const block_list, self), index, value,
                       (manner){.has_runs = true, .deposits = deposits});
}

BF_INLINE bf_status seek_with_runs(const search_view *self, uint64_t least, size_t *index, uint64_t *value,
                                   bool deposits) {
    return seek_in_list(VIEW_STATE(const block_list, self), least, index, value,
                        (manner){.has_runs = true, .deposits = deposits});
}

static size_t skip(const search_view *self, uint64_t least) {
    const block_list *list = VIEW_STATE(const block_list, self);
    if (least <= list->first) return 0;
    if (least - list->first > list->range) return list->count;
    return list->count <= SMALL_BLOCK ? 0 : block_under(list, least - list->first) << list->block_shift;
}

static bf_status read_batch(const search_view *self, size_t index, void *values, size_t *count) {
    const block_list *list = VIEW_STATE(const block_list, self);
    size_t number = index >> list->block_shift;
    *count = MIN(list->count - index, (size_t)1 << list->block_shift);
    return bf_decode_blocks(self->codec->kernels, list, number, number + 1, values,
                            is_wide(self->shape.width), true)
               ? BF_OK
               : BF_CORRUPT;
}

static bf_status intersect(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    if (is_wide(a->shape.width)) return BF_UNSUPPORTED;
    return bf_intersect_dense(a->codec->kernels, VIEW_STATE(const block_list, a),
                              VIEW_STATE(const block_list, b), values, capacity, count);
}

QUERIES_FOR_EVERY_CPU(plain_queries, get_as, seek_as, .skip = skip, .read = read_batch,
                      .intersect = intersect)
QUERIES_FOR_EVERY_CPU(queries_with_runs, get_with_runs, seek_with_runs, .skip = skip, .read = read_batch,
                      .intersect = intersect)

static bf_status open_view(search_view *self) {
    if (is_run_list(self->shape, self->in, self->size)) return bf_open_run_view(self);
    block_list *list = VIEW_STATE(block_list, self);
    if (!bf_open_block_list(self->codec->kernels, self->shape, self->in, self->size, list)) return BF_CORRUPT;
    self->batch_capacity = LARGE_BLOCK + 16;
    self->queries = (list->has_runs ? queries_with_runs : plain_queries)(self->codec->kernels);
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
