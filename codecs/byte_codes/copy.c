/* copy: the array as it lies in memory, little-endian. It decodes at the speed of memcpy, and answers queries
 * by binary search. */
#include "codecs/codec.h"
#include "codecs/io/fields.h"
#include "codecs/search/view.h"

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return shape.count * value_size(is_wide(shape.width));
}

static bf_status encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                        size_t capacity, size_t *size) {
    enum { STRETCH = 2048 }; /* values that are checked and then copied while they are in the nearest cache */
    *size = max_size(codec, shape);
    if (*size > capacity)
        return bf_list_is_valid(codec->kernels, shape, values) ? BF_NO_SPACE : BF_BAD_ARGUMENT;
    size_t each = value_size(is_wide(shape.width));
    for (size_t done = 0; done < shape.count; done += STRETCH) {
        const uint8_t *from = (const uint8_t *)values + done * each;
        bf_shape with_next = {MIN(shape.count - done, STRETCH + 1), shape.width, shape.strict};
        if (!bf_list_is_valid(codec->kernels, with_next, from)) return BF_BAD_ARGUMENT;
        memcpy(out + done * each, from, MIN(with_next.count, STRETCH) * each);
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

static bf_status get(const search_view *self, size_t index, uint64_t *value) {
    *value =
        is_wide(self->shape.width) ? load_wide_value(self->in, index) : load_narrow_value(self->in, index);
    return BF_OK;
}

static bf_status seek(const search_view *self, uint64_t least, size_t *index, uint64_t *value) {
    answer_seek(index, value, values_below(self->in, self->shape.count, least, is_wide(self->shape.width)),
                0);
    return *index < self->shape.count ? get(self, *index, value) : BF_OK;
}

static bf_status read_batch(const search_view *self, size_t index, void *values, size_t *count) {
    size_t each = value_size(is_wide(self->shape.width));
    *count = MIN(self->shape.count - index, USUAL_BATCH);
    memcpy(values, self->in + index * each, *count * each);
    return BF_OK;
}

static bf_status open_view(search_view *self) {
    static const view_queries queries = {.get = get, .seek = seek, .read = read_batch};
    self->queries = &queries;
    return self->size == max_size(self->codec, self->shape) ? BF_OK : BF_CORRUPT;
}

const bf_method bf_copy = {
    .name = "copy",
    .summary = "the array as it is: the yardstick for speed",
    .family = FAMILY_BYTES,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .presets = {{.spec = "copy", .uses = PRESET_REFERENCE}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .describe = describe,
    .open_view = open_view,
};
