/* copy: the array of values, uncompressed and little-endian, in 4 bytes per value up to a width of 32 and 8
 * bytes above. It decodes at the speed of memcpy, which makes it the reference for other codecs' speeds. It
 * answers queries by indexing and binary search. With raw=1 the stream is the same, but the values may be in
 * any order, so it answers no queries. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "codecs/search/view.h"

enum { COPY_RAW }; /* the parameter's index */

static bool is_valid(const bf_codec *codec, bf_shape shape, const void *values) {
    return codec->settings.value[COPY_RAW] ? bf_column_is_valid(shape, values)
                                           : bf_list_is_valid(codec->kernels, shape, values);
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return shape.count * value_size(is_wide(shape.width));
}

/* Checks and then copies COPY_STEP values at a time, so that the copy finds them in the level 1 cache. Each
 * check includes the first value of the next step, to cover the order across the boundary. */
static bf_status encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                        size_t capacity, size_t *size) {
    enum { COPY_STEP = 2048 };
    *size = max_size(codec, shape);
    if (*size > capacity) return is_valid(codec, shape, values) ? BF_NO_SPACE : BF_BAD_ARGUMENT;
    size_t value_bytes = value_size(is_wide(shape.width));
    for (size_t done = 0; done < shape.count; done += COPY_STEP) {
        const uint8_t *from = (const uint8_t *)values + done * value_bytes;
        bf_shape overlapping = {MIN(shape.count - done, COPY_STEP + 1), shape.width, shape.strict};
        if (!is_valid(codec, overlapping, from)) return BF_BAD_ARGUMENT;
        memcpy(out + done * value_bytes, from, MIN(overlapping.count, COPY_STEP) * value_bytes);
    }
    return BF_OK;
}

static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    if (size != max_size(codec, shape)) return BF_CORRUPT;
    memcpy(values, in, size);
    return BF_OK;
}

static void describe(const bf_codec *codec, bf_shape shape, bf_fields *fields) {
    (void)codec;
    for (size_t i = 0; i < shape.count; i++)
        read_little_endian_field(fields, "value", value_size(is_wide(shape.width)));
}

/* ---- Queries ---- */

static bf_status get(const search_view *view, size_t index, uint64_t *value) {
    *value =
        is_wide(view->shape.width) ? load_wide_value(view->in, index) : load_narrow_value(view->in, index);
    return BF_OK;
}

static bf_status seek(const search_view *view, uint64_t least, size_t *index, uint64_t *value) {
    answer_seek(index, value, values_below(view->in, view->shape.count, least, is_wide(view->shape.width)),
                0);
    return *index < view->shape.count ? get(view, *index, value) : BF_OK;
}

static bf_status read_batch(const search_view *view, size_t index, void *values, size_t *count) {
    size_t value_bytes = value_size(is_wide(view->shape.width));
    *count = MIN(view->shape.count - index, USUAL_BATCH);
    memcpy(values, view->in + index * value_bytes, *count * value_bytes);
    return BF_OK;
}

static bf_status open_view(search_view *view) {
    static const view_queries queries = {.get = get, .seek = seek, .read = read_batch};
    if (view->codec->settings.value[COPY_RAW]) return BF_UNSUPPORTED;
    view->queries = &queries;
    return view->size == max_size(view->codec, view->shape) ? BF_OK : BF_CORRUPT;
}

const bf_method bf_copy = {
    .name = "copy",
    .summary = "the uncompressed array, as a reference for speed",
    .family = FAMILY_BYTES,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .parameters = {RAW_PARAMETER},
    .presets = {{.spec = "copy", .uses = PRESET_REFERENCE}, {.spec = "copy:raw=1", .uses = PRESET_REFERENCE}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
    .open_view = open_view,
};
