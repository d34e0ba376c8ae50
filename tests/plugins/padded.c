/* A codec that copies 32-bit values and appends PADDING zero bytes, so that a test can set its size. */
#include <bitfloor.h>
#include <string.h>

#ifndef PADDING
#define PADDING 0
#endif

static size_t max_size(bf_shape shape) {
    return 4 * shape.count + PADDING;
}

static bf_status encode(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size) {
    *size = max_size(shape);
    if (capacity < *size) return BF_NO_SPACE;
    memcpy(memset(out, 0, *size), values, 4 * shape.count);
    return BF_OK;
}

static bf_status decode(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    if (size != max_size(shape)) return BF_CORRUPT;
    memcpy(values, in, 4 * shape.count);
    return BF_OK;
}

const bf_plugin *bf_plugin_at(size_t index) {
    static const bf_plugin plugin = {BF_PLUGIN_ABI, "padded", "", max_size, encode, decode};
    return index == 0 ? &plugin : NULL;
}
