/* A codec with a known memory footprint, which copies 32-bit values. Its encoder uses a peak of 3,000,000
 * bytes of heap, and its decoder uses 200,000 bytes of stack. */
#include <bitfloor.h>
#include <stdlib.h>
#include <string.h>

static void *volatile blocks[2];

static size_t max_size(bf_shape shape) {
    return 4 * shape.count;
}

static bf_status encode(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size) {
    blocks[0] = malloc(2500000);
    free(blocks[0]);
    blocks[0] = aligned_alloc(64, 1000000);
    blocks[1] = calloc(1000, 1000);
    blocks[1] = realloc(blocks[1], 2000000);
    free(blocks[0]);
    free(blocks[1]);
    if (capacity < max_size(shape)) return BF_NO_SPACE;
    memcpy(out, values, *size = max_size(shape));
    return BF_OK;
}

static bf_status decode(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    volatile uint8_t scratch[200000];
    scratch[0] = size == max_size(shape);
    if (!scratch[0]) return BF_CORRUPT;
    memcpy(values, in, size);
    return BF_OK;
}

const bf_plugin *bf_plugin_at(size_t index) {
    static const bf_plugin plugin = {BF_PLUGIN_ABI, "hungry", "", max_size, encode, decode};
    return index == 0 ? &plugin : NULL;
}
