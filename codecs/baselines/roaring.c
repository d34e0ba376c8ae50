/* roaring: the portable format of Roaring bitmaps after run optimisation, on CRoaring. */
#include "codecs/baselines/baselines.h"
#include "codecs/search/view.h"
#include "common/roaring_format.h"

#ifdef HAS_ROARING
#include <roaring/roaring.h>
#include <stdio.h>

static const char *library(void) {
    static char text[32];
    snprintf(text, sizeof text, "CRoaring %d.%d.%d", ROARING_VERSION_MAJOR, ROARING_VERSION_MINOR,
             ROARING_VERSION_REVISION);
    return text;
}

/* A value takes at most 2 bytes, and each container 8 and a bit more. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    return 16 + 2 * shape.count + 11 * MIN(shape.count, 1 << 16);
}

static bf_status encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                        size_t capacity, size_t *size) {
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    if (is_wide(shape.width) || !shape.strict) return BF_UNSUPPORTED;
    roaring_bitmap_t *bitmap = roaring_bitmap_of_ptr(shape.count, values);
    if (!bitmap) return BF_NO_MEMORY;
    roaring_bitmap_run_optimize(bitmap);
    *size = roaring_bitmap_portable_size_in_bytes(bitmap);
    if (*size <= capacity) roaring_bitmap_portable_serialize(bitmap, (char *)out);
    roaring_bitmap_free(bitmap);
    return *size <= capacity ? BF_OK : BF_NO_SPACE;
}

static bool add_cardinality(void *total, roaring_part part) {
    *(size_t *)total += part.cardinality;
    return true;
}

/* NULL for damage. CRoaring checks a stream's lengths but, in older versions, not its contents: a damaged
 * container can hold more values than it says, and would overrun the array. */
static roaring_bitmap_t *read_bitmap(bf_shape shape, const uint8_t *in, size_t size) {
    size_t total = 0;
    if (is_wide(shape.width) || walk_roaring(in, size, add_cardinality, &total) != size ||
        total != shape.count)
        return NULL;
    return roaring_bitmap_portable_deserialize_safe((const char *)in, size);
}

/* Frees the bitmap. */
static bf_status take_values(roaring_bitmap_t *bitmap, void *values, size_t capacity, size_t *count) {
    if (!bitmap) return BF_NO_MEMORY;
    *count = roaring_bitmap_get_cardinality(bitmap);
    if (*count <= capacity) roaring_bitmap_to_uint32_array(bitmap, values);
    roaring_bitmap_free(bitmap);
    return *count <= capacity ? BF_OK : BF_NO_SPACE;
}

static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    (void)codec;
    roaring_bitmap_t *bitmap = read_bitmap(shape, in, size);
    if (!bitmap) return BF_CORRUPT;
    roaring_bitmap_to_uint32_array(bitmap, values);
    roaring_bitmap_free(bitmap);
    return BF_OK;
}

/* ---- Queries: CRoaring's own, on its form in memory, which opening the view builds ---- */

#ifndef HAS_ROARING_3
#define roaring_iterator_init roaring_init_iterator
#define roaring_uint32_iterator_move_equalorlarger roaring_move_uint32_iterator_equalorlarger
#endif

typedef struct __attribute__((may_alias)) {
    roaring_bitmap_t *bitmap;
} in_memory;

static roaring_bitmap_t *bitmap_of(const search_view *self) {
    return VIEW_STATE(const in_memory, self)->bitmap;
}

static bf_status get(const search_view *self, size_t index, uint64_t *value) {
    uint32_t found = 0;
    bool is_there = roaring_bitmap_select(bitmap_of(self), (uint32_t)index, &found);
    *value = found;
    return is_there ? BF_OK : BF_CORRUPT;
}

static bf_status seek(const search_view *self, uint64_t least, size_t *index, uint64_t *value) {
    roaring_uint32_iterator_t at;
    roaring_iterator_init(bitmap_of(self), &at);
    if (least > UINT32_MAX || !roaring_uint32_iterator_move_equalorlarger(&at, (uint32_t)least))
        return answer_seek(index, value, self->shape.count, 0);
    return answer_seek(index, value, roaring_bitmap_rank(bitmap_of(self), at.current_value) - 1,
                       at.current_value);
}

static bf_status intersect(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    return take_values(roaring_bitmap_and(bitmap_of(a), bitmap_of(b)), values, capacity, count);
}

static bf_status unite(const search_view *a, const search_view *b, void *values, size_t capacity,
                       size_t *count) {
    return take_values(roaring_bitmap_or(bitmap_of(a), bitmap_of(b)), values, capacity, count);
}

static void free_bitmap(search_view *self) {
    roaring_bitmap_free(bitmap_of(self));
}

static bf_status open_view(search_view *self) {
    static const view_queries queries = {
        .get = get, .seek = seek, .intersect = intersect, .unite = unite, .close = free_bitmap};
    self->queries = &queries;
    VIEW_STATE(in_memory, self)->bitmap = read_bitmap(self->shape, self->in, self->size);
    return bitmap_of(self) ? BF_OK : BF_CORRUPT;
}

const bf_method bf_roaring = {
    .name = "roaring",
    .summary = "arrays, bitmaps and runs by the top 16 bits (CRoaring)",
    .family = FAMILY_BASELINE,
    .library = library,
    .limit = "it holds sets of at most 32 bits: no repeats, no wider values",
    .presets = ROARING_PRESETS,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .open_view = open_view,
};
#endif
