/* roaring: the portable format of Roaring bitmaps after run optimisation, on CRoaring. */
#include <roaring/roaring.h>
#include <stdio.h>

#include "codecs/codec.h"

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

/* CRoaring checks a stream's lengths but not its contents, and its iterator trusts that no container is
 * empty. */
static bool has_empty_container(const roaring_bitmap_t *bitmap) {
    const roaring_array_t *parts = &bitmap->high_low_container;
    for (int32_t i = 0; i < parts->size; i++) {
        const void *container = parts->containers[i];
        if (parts->typecodes[i] == RUN_CONTAINER_TYPE_CODE &&
            ((const run_container_t *)container)->n_runs == 0)
            return true;
        if (parts->typecodes[i] == BITSET_CONTAINER_TYPE_CODE &&
            bitset_container_compute_cardinality(container) == 0)
            return true;
    }
    return false;
}

static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    (void)codec;
    if (is_wide(shape.width) || shape.count > UINT32_MAX || size == 0 ||
        roaring_bitmap_portable_deserialize_size((const char *)in, size) != size)
        return BF_CORRUPT;
    roaring_bitmap_t *bitmap = roaring_bitmap_portable_deserialize_safe((const char *)in, size);
    if (!bitmap) return BF_CORRUPT;
    bool whole = !has_empty_container(bitmap);
    if (whole) {
        /* A damaged container can hold more values than it says, so they come out through an iterator. */
        roaring_uint32_iterator_t iterator;
        roaring_init_iterator(bitmap, &iterator);
        whole = roaring_read_uint32_iterator(&iterator, values, (uint32_t)shape.count) == shape.count &&
                !iterator.has_value;
    }
    roaring_bitmap_free(bitmap);
    return whole ? BF_OK : BF_CORRUPT;
}

const bf_method bf_roaring = {
    .name = "roaring",
    .summary = "arrays, bitmaps and runs by the top 16 bits (CRoaring)",
    .family = FAMILY_BASELINE,
    .library = library,
    .limit = "it holds sets of at most 32 bits: no repeats, no wider values",
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
