/* roaring: the portable format of Roaring bitmaps after run optimisation, on CRoaring. */
#include "codecs/codec.h"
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

/* CRoaring checks a stream's lengths but, in older versions, not its contents: a damaged container can hold
 * more values than it says, and would overrun the array. */
static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    (void)codec;
    size_t total = 0;
    if (is_wide(shape.width) || walk_roaring(in, size, add_cardinality, &total) != size ||
        total != shape.count)
        return BF_CORRUPT;
    roaring_bitmap_t *bitmap = roaring_bitmap_portable_deserialize_safe((const char *)in, size);
    if (!bitmap) return BF_CORRUPT;
    roaring_bitmap_to_uint32_array(bitmap, values);
    roaring_bitmap_free(bitmap);
    return BF_OK;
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
#endif
