/* roaring: Roaring bitmaps (Chambi, Lemire, Kaser and Godin, 2016), from CRoaring.
 *
 * The values are grouped by their top 16 bits, and each group is a *container*: an array, a bitmap or a list
 * of runs. A stream is Roaring's portable format (common/roaring_format.h), after CRoaring has changed
 * containers to runs wherever runs are smaller. */
#include "codecs/baselines/baselines.h"
#include "codecs/search/view.h"
#include "common/roaring_format.h"

#ifdef HAS_ROARING
#include <roaring/roaring.h>
#include <stdio.h>

static const char *library_version(const bf_codec *codec) {
    (void)codec;
    static char text[32];
    snprintf(text, sizeof text, "CRoaring %d.%d.%d", ROARING_VERSION_MAJOR, ROARING_VERSION_MINOR,
             ROARING_VERSION_REVISION);
    return text;
}

/* A value takes at most 2 bytes. A container adds 8 bytes of headers, a flag bit and perhaps 2 bytes for its
 * number of runs, and there are at most 2^16 containers. */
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

/* Returns the bitmap of a stream for the caller to free, or NULL if the stream is damaged or memory runs out.
 *
 * CRoaring checks a stream's lengths but, in older versions, not its contents. A damaged container could have
 * more values than its header says, and would overrun the output array, so the stream is validated here
 * first. */
static roaring_bitmap_t *read_bitmap(bf_shape shape, const uint8_t *in, size_t size) {
    size_t total = 0;
    if (is_wide(shape.width) || walk_roaring(in, size, add_cardinality, &total) != size ||
        total != shape.count)
        return NULL;
    return roaring_bitmap_portable_deserialize_safe((const char *)in, size);
}

/* Copies a bitmap's values to an array if they fit, sets *count, and frees the bitmap. A NULL bitmap means
 * that CRoaring ran out of memory. */
static bf_status export_and_free(roaring_bitmap_t *bitmap, void *values, size_t capacity, size_t *count) {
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

/* ---- Queries ----
 *
 * Opening a view builds CRoaring's bitmap in memory, and CRoaring's own functions answer the queries. */

/* These two functions had other names before CRoaring 3. */
#ifndef HAS_ROARING_3
#define roaring_iterator_init roaring_init_iterator
#define roaring_uint32_iterator_move_equalorlarger roaring_move_uint32_iterator_equalorlarger
#endif

typedef struct __attribute__((may_alias)) {
    roaring_bitmap_t *bitmap;
} roaring_view_state;

static roaring_bitmap_t *bitmap_of(const search_view *view) {
    return VIEW_STATE(const roaring_view_state, view)->bitmap;
}

static bf_status get(const search_view *view, size_t index, uint64_t *value) {
    uint32_t selected = 0;
    bool exists = roaring_bitmap_select(bitmap_of(view), (uint32_t)index, &selected);
    *value = selected;
    return exists ? BF_OK : BF_CORRUPT;
}

static bf_status seek(const search_view *view, uint64_t least, size_t *index, uint64_t *value) {
    roaring_uint32_iterator_t iterator;
    roaring_iterator_init(bitmap_of(view), &iterator);
    if (least > UINT32_MAX || !roaring_uint32_iterator_move_equalorlarger(&iterator, (uint32_t)least))
        return answer_seek(index, value, view->shape.count, 0);
    return answer_seek(index, value, roaring_bitmap_rank(bitmap_of(view), iterator.current_value) - 1,
                       iterator.current_value);
}

static bf_status intersect(const search_view *a, const search_view *b, void *values, size_t capacity,
                           size_t *count) {
    return export_and_free(roaring_bitmap_and(bitmap_of(a), bitmap_of(b)), values, capacity, count);
}

static bf_status unite(const search_view *a, const search_view *b, void *values, size_t capacity,
                       size_t *count) {
    return export_and_free(roaring_bitmap_or(bitmap_of(a), bitmap_of(b)), values, capacity, count);
}

static void free_bitmap(search_view *view) {
    roaring_bitmap_free(bitmap_of(view));
}

static bf_status open_view(search_view *view) {
    static const view_queries queries = {
        .get = get, .seek = seek, .intersect = intersect, .unite = unite, .close = free_bitmap};
    view->queries = &queries;
    VIEW_STATE(roaring_view_state, view)->bitmap = read_bitmap(view->shape, view->in, view->size);
    return bitmap_of(view) ? BF_OK : BF_CORRUPT;
}

const bf_method bf_roaring = {
    .name = "roaring",
    .summary = "Roaring bitmaps: an array, bitmap or runs per range of 65,536 values (CRoaring)",
    .family = FAMILY_BASELINE,
    .proves_size_only = true, /* Debian builds CRoaring without vector code */
    .library = library_version,
    .limit = "the format holds values of at most 32 bits, with no repeats",
    .presets = ROARING_PRESETS,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .open_view = open_view,
};
#endif
