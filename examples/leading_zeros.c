/* A plug-in that only seems to work. It stores each value without its leading zeros, an idea from the opening
 * of Vicente Romero's "A simple way to compress a sorted list of integers". Nothing marks where a value ends,
 * so the decoder can only guess, and bitfloor reports it as wrong:
 *
 *     bitfloor run --gen sparse --plugin examples/leading_zeros.c --codec leading-zeros */
#include <bitfloor.h>

static size_t max_size(bf_shape shape) {
    return 8 * shape.count;
}

static bf_status encode(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size) {
    size_t at = 0;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t value = shape.width <= 32 ? ((const uint32_t *)values)[i] : ((const uint64_t *)values)[i];
        for (int bit = 63 - __builtin_clzll(value | 1); bit >= 0; bit--, at++) {
            if (at / 8 >= capacity) return BF_NO_SPACE;
            out[at / 8] = (uint8_t)((at % 8 ? out[at / 8] : 0) | (value >> bit & 1) << (7 - at % 8));
        }
    }
    *size = (at + 7) / 8;
    return BF_OK;
}

/* The decoder guesses that all the values have the same length. */
static bf_status decode(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    size_t length = 8 * size / shape.count;
    for (size_t i = 0; i < shape.count; i++) {
        uint64_t value = 0;
        for (size_t at = i * length; at < (i + 1) * length; at++)
            value = value << 1 | (in[at / 8] >> (7 - at % 8) & 1);
        if (shape.width <= 32)
            ((uint32_t *)values)[i] = (uint32_t)value;
        else
            ((uint64_t *)values)[i] = value;
    }
    return BF_OK;
}

const bf_plugin *bf_plugin_at(size_t index) {
    static const bf_plugin plugin = {BF_PLUGIN_ABI, "leading-zeros", "each value without its leading zeros",
                                     max_size,      encode,          decode};
    return index == 0 ? &plugin : NULL;
}
