/* The public entry points of queries: what holds for every view is settled here. */
#include "codecs/search/combine.h"

static bf_status seek_in_nothing(const search_view *self, uint64_t least, size_t *index, uint64_t *value) {
    (void)self, (void)least;
    return answer_seek(index, value, 0, 0);
}

bf_status bf_view_open(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,
                       bf_view *handle) {
    static const view_queries of_nothing = {.seek = seek_in_nothing};
    static const uint8_t nothing;
    if (!handle) return BF_BAD_ARGUMENT;
    search_view *self = (search_view *)handle;
    self->queries = NULL;
    if (!codec || !bf_shape_is_possible(shape) || (!in && size > 0)) return BF_BAD_ARGUMENT;
    *self = (search_view){codec, shape, in ? in : &nothing, size, &of_nothing, .batch_capacity = USUAL_BATCH};

    bf_status (*open)(search_view *) = codec->outermost->open_view;
    bf_status status = shape.count == 0 ? (size == 0 ? BF_OK : BF_CORRUPT)
                       : open           ? open(self)
                                        : BF_UNSUPPORTED;
    if (status != BF_OK) self->queries = NULL;
    return status;
}

/* A value that is wider than its file's header says is damage. The check has functions of its own, so that a
 * query on a bare stream stays a tail call. */
NOT_INLINED static bf_status get_in_file(const search_view *self, size_t index, uint64_t *value) {
    bf_status status = self->queries->get(self, index, value);
    return status == BF_OK && *value > top_of(self->shape.width) ? BF_CORRUPT : status;
}

NOT_INLINED static bf_status seek_in_file(const search_view *self, uint64_t least, size_t *index,
                                          uint64_t *value) {
    bf_status status = self->queries->seek(self, least, index, value);
    return status == BF_OK && *value > top_of(self->shape.width) ? BF_CORRUPT : status;
}

bf_status bf_get(const bf_view *handle, size_t index, uint64_t *value) {
    const search_view *self = (const search_view *)handle;
    if (UNLIKELY(!self || !self->queries || !value || index >= self->shape.count)) return BF_BAD_ARGUMENT;
    return self->is_from_file ? get_in_file(self, index, value) : self->queries->get(self, index, value);
}

bf_status bf_seek(const bf_view *handle, uint64_t least, size_t *index, uint64_t *value) {
    const search_view *self = (const search_view *)handle;
    if (UNLIKELY(!self || !self->queries || !index || !value)) return BF_BAD_ARGUMENT;
    return self->is_from_file ? seek_in_file(self, least, index, value)
                              : self->queries->seek(self, least, index, value);
}

static bool is_set(const search_view *self) {
    return self && self->queries && self->shape.strict;
}

static uint64_t offset_of(const search_view *self) {
    return self->is_signed ? UINT64_C(1) << (self->shape.width - 1) : 0;
}

/* Returns whether equal numbers in the two views may stand for different values. An empty list has no number
 * to mistake, and only the caller knows what the numbers of a bare stream stand for. */
static bool offsets_differ(const search_view *a, const search_view *b) {
    return a->is_from_file && b->is_from_file && a->shape.count > 0 && b->shape.count > 0 &&
           offset_of(a) != offset_of(b);
}

/* An intersection finds some values by seeks or in a codec's own way, which check no width. Each of its
 * values is in both lists, so the result must fit the width of either file. */
static bool intersection_fits(const search_view *list, const void *values, size_t count) {
    return !list->is_from_file || bf_values_fit(list->codec->kernels, values, count, list->shape.width);
}

/* Two of the largest blocks and an adaptive codec's tables would not fit a small stack. There the batches are
 * made short, and a block is decoded anew for each part of it. */
static bf_status combine_batches(bool unites, const search_view *a, const search_view *b, void *values,
                                 size_t capacity, size_t *count) {
    search_view shortened[2];
    if (UNLIKELY(MAX(a->batch_capacity, b->batch_capacity) == LARGEST_INDEXED) && is_wide(a->shape.width) &&
        (a->codec->method->has_large_tables || b->codec->method->has_large_tables)) {
        shortened[0] = *a, shortened[1] = *b;
        a = &shortened[0], b = &shortened[1];
        for (search_view *one = shortened; one < shortened + 2; one++)
            if (one->codec->wrappers[WRAPPER_INDEX].inner)
                one->batch_capacity = MIN(one->batch_capacity, USUAL_BATCH / 2);
    }
    return (unites ? bf_unite_batches : bf_intersect_batches)(a, b, values, capacity, count);
}

static bf_status combine(bool unites, const search_view *a, const search_view *b, void *values,
                         size_t capacity, size_t *count) {
    if (!count) return BF_BAD_ARGUMENT;
    *count = 0;
    if (!is_set(a) || !is_set(b) || is_wide(a->shape.width) != is_wide(b->shape.width) ||
        offsets_differ(a, b) || (!values && capacity > 0))
        return BF_BAD_ARGUMENT;
    uint64_t nowhere; /* spares the codecs arithmetic on NULL */
    if (!values) values = &nowhere;

    view_combiner *own = unites ? a->queries->unite : a->queries->intersect;
    bool is_shared = own && a->codec->method == b->codec->method &&
                     own == (unites ? b->queries->unite : b->queries->intersect);
    bf_status status = is_shared ? own(a, b, values, capacity, count) : BF_UNSUPPORTED;
    if (status == BF_UNSUPPORTED) status = combine_batches(unites, a, b, values, capacity, count);
    if (status == BF_OK && !unites &&
        !(intersection_fits(a, values, *count) && intersection_fits(b, values, *count)))
        status = BF_CORRUPT;
    if (status != BF_OK) *count = 0;
    return status;
}

bf_status bf_intersect(const bf_view *a, const bf_view *b, void *values, size_t capacity, size_t *count) {
    return combine(false, (const search_view *)a, (const search_view *)b, values, capacity, count);
}

bf_status bf_unite(const bf_view *a, const bf_view *b, void *values, size_t capacity, size_t *count) {
    return combine(true, (const search_view *)a, (const search_view *)b, values, capacity, count);
}
