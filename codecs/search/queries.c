/* The public functions that query views. They check the arguments, deal with empty lists, and check the
 * values of files against their width, so that no codec has to. */
#include "codecs/search/combine.h"

static bf_status seek_in_empty_list(const search_view *list, uint64_t least, size_t *index, uint64_t *value) {
    (void)list, (void)least;
    return answer_seek(index, value, 0, 0);
}

/* A view whose `queries` is NULL is invalid, so a query after a failed open gives BF_BAD_ARGUMENT. */
bf_status bf_view_open(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                       bf_view *handle) {
    static const view_queries empty_list_queries = {.seek = seek_in_empty_list};
    static const uint8_t empty_stream;
    if (!handle) return BF_BAD_ARGUMENT;
    search_view *list = (search_view *)handle;
    list->queries = NULL;
    if (!codec || !bf_shape_is_possible(shape) || (!in && size > 0)) return BF_BAD_ARGUMENT;
    *list = (search_view){
        codec, shape, in ? in : &empty_stream, size, &empty_list_queries, .batch_capacity = USUAL_BATCH};

    bf_status (*open_view)(search_view *) = codec->outermost->open_view;
    bf_status status = shape.count == 0 ? (size == 0 ? BF_OK : BF_CORRUPT)
                       : open_view      ? open_view(list)
                                        : BF_UNSUPPORTED;
    if (status != BF_OK) list->queries = NULL;
    return status;
}

/* A value that is wider than its file's header says is damage. The check is in separate functions, so
 * that a query on a stream that is not from a file stays a tail call. */
NOT_INLINED static bf_status get_in_file(const search_view *list, size_t index, uint64_t *value) {
    bf_status status = list->queries->get(list, index, value);
    return status == BF_OK && *value > top_of(list->shape.width) ? BF_CORRUPT : status;
}

NOT_INLINED static bf_status seek_in_file(const search_view *list, uint64_t least, size_t *index,
                                          uint64_t *value) {
    bf_status status = list->queries->seek(list, least, index, value);
    return status == BF_OK && *value > top_of(list->shape.width) ? BF_CORRUPT : status;
}

bf_status bf_get(const bf_view *handle, size_t index, uint64_t *value) {
    const search_view *list = (const search_view *)handle;
    if (UNLIKELY(!list || !list->queries || !value || index >= list->shape.count)) return BF_BAD_ARGUMENT;
    return list->is_from_file ? get_in_file(list, index, value) : list->queries->get(list, index, value);
}

bf_status bf_seek(const bf_view *handle, uint64_t least, size_t *index, uint64_t *value) {
    const search_view *list = (const search_view *)handle;
    if (UNLIKELY(!list || !list->queries || !index || !value)) return BF_BAD_ARGUMENT;
    return list->is_from_file ? seek_in_file(list, least, index, value)
                              : list->queries->seek(list, least, index, value);
}

static bool is_strict_view(const search_view *list) {
    return list && list->queries && list->shape.strict;
}

static uint64_t view_offset(const search_view *list) {
    return list->is_signed ? UINT64_C(1) << (list->shape.width - 1) : 0;
}

/* Returns whether equal numbers in the two views may stand for different values. An empty list has no numbers
 * to misread, and only the caller knows what the numbers of a stream that is not from a file stand for. */
static bool offsets_differ(const search_view *a, const search_view *b) {
    return a->is_from_file && b->is_from_file && a->shape.count > 0 && b->shape.count > 0 &&
           view_offset(a) != view_offset(b);
}

/* An intersection may find its values by seeks or by a codec's native function, and neither checks the
 * width. Every value of the result is in both lists, so the result must fit the width of each file. */
static bool intersection_fits(const search_view *list, const void *values, size_t count) {
    return !list->is_from_file || bf_values_fit(list->codec->kernels, values, count, list->shape.width);
}

/* Combines any two views a batch at a time. Two batches of the largest block size, with 64-bit values, and
 * an adaptive codec's tables would together not fit a stack of 128 kB. In that case the views get shorter
 * batches, and a block is decoded again for each part of it. */
static bf_status combine_batches(bool unites, const search_view *a, const search_view *b, void *values,
                                 size_t capacity, size_t *count) {
    search_view shortened[2];
    if (UNLIKELY(MAX(a->batch_capacity, b->batch_capacity) == LARGEST_INDEXED) && is_wide(a->shape.width) &&
        (a->codec->method->has_large_tables || b->codec->method->has_large_tables)) {
        shortened[0] = *a, shortened[1] = *b;
        a = &shortened[0], b = &shortened[1];
        for (search_view *copy = shortened; copy < shortened + 2; copy++)
            if (copy->codec->wrappers[WRAPPER_INDEX].inner)
                copy->batch_capacity = MIN(copy->batch_capacity, USUAL_BATCH / 2);
    }
    return (unites ? bf_unite_batches : bf_intersect_batches)(a, b, values, capacity, count);
}

/* Does the work of bf_intersect and bf_unite. Two views of one codec may have a native function for the
 * operation. If they have none, or it returns BF_UNSUPPORTED, the general method is used. */
static bf_status combine_views(bool unites, const search_view *a, const search_view *b, void *values,
                               size_t capacity, size_t *count) {
    if (!count) return BF_BAD_ARGUMENT;
    *count = 0;
    if (!is_strict_view(a) || !is_strict_view(b) || is_wide(a->shape.width) != is_wide(b->shape.width) ||
        offsets_differ(a, b) || (!values && capacity > 0))
        return BF_BAD_ARGUMENT;
    uint64_t empty_array; /* replaces NULL, on which a codec could not do arithmetic */
    if (!values) values = &empty_array;

    view_combiner *native = unites ? a->queries->unite : a->queries->intersect;
    bool has_native = native && a->codec->method == b->codec->method &&
                      native == (unites ? b->queries->unite : b->queries->intersect);
    bf_status status = has_native ? native(a, b, values, capacity, count) : BF_UNSUPPORTED;
    if (status == BF_UNSUPPORTED) status = combine_batches(unites, a, b, values, capacity, count);
    if (status == BF_OK && !unites &&
        !(intersection_fits(a, values, *count) && intersection_fits(b, values, *count)))
        status = BF_CORRUPT;
    if (status != BF_OK) *count = 0;
    return status;
}

bf_status bf_intersect(const bf_view *a, const bf_view *b, void *values, size_t capacity, size_t *count) {
    return combine_views(false, (const search_view *)a, (const search_view *)b, values, capacity, count);
}

bf_status bf_unite(const bf_view *a, const bf_view *b, void *values, size_t capacity, size_t *count) {
    return combine_views(true, (const search_view *)a, (const search_view *)b, values, capacity, count);
}
