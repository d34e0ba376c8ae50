/* The plug-in that lets bitfloor call the project's codec. */
#include <bitfloor.h>

#include "src/gaps.h"

static size_t max_size(bf_shape shape) {
    return GAPS_MAX_BYTES_PER_ID * shape.count;
}

static bf_status encode(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size) {
    if (shape.width > 32) return BF_UNSUPPORTED;
    const uint8_t *end = gaps_write(values, shape.count, out, out + capacity);
    if (!end) return BF_NO_SPACE;
    *size = (size_t)(end - out);
    return BF_OK;
}

static bf_status decode(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    return gaps_read(values, shape.count, in, in + size) == in + size ? BF_OK : BF_CORRUPT;
}

const bf_plugin *bf_plugin_at(size_t index) {
    static const bf_plugin plugin = {BF_PLUGIN_ABI, "gaps", "LEB128 of the gaps", max_size, encode, decode};
    return index == 0 ? &plugin : NULL;
}
