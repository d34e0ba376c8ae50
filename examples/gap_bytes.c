/* A complete plug-in, to use as a starting point. It stores the gap between consecutive values in groups of
 * 7 bits, lowest first. Each group takes one byte, whose top bit says that another group follows.
 *
 *     bitfloor verify --plugin examples/gap_bytes.c
 *     bitfloor run --gen sparse --plugin examples/gap_bytes.c */
#include <bitfloor.h>

/* A gap of 64 bits takes ten groups. */
static size_t max_size(bf_shape shape) {
    return 10 * shape.count;
}

/* The values are uint32_t up to a width of 32, and otherwise uint64_t. An encoder should refuse values that
 * do not match the shape, and must stay within the capacity. */
static bf_status encode(bf_shape shape, const void *values, uint8_t *out, size_t capacity, size_t *size) {
    size_t at = 0;
    for (uint64_t i = 0, previous = 0; i < shape.count; i++) {
        uint64_t value = shape.width <= 32 ? ((const uint32_t *)values)[i] : ((const uint64_t *)values)[i];
        if (value < previous || (shape.strict && i > 0 && value == previous) ||
            value >> (shape.width - 1) > 1)
            return BF_BAD_ARGUMENT;
        uint64_t gap = value - previous;
        do {
            if (at == capacity) return BF_NO_SPACE;
            out[at++] = (uint8_t)(gap > 127 ? gap | 128 : gap);
        } while (gap >>= 7);
        previous = value;
    }
    *size = at;
    return BF_OK;
}

/* A decoder must be safe on any bytes, and must treat bytes that are left over as damage. */
static bf_status decode(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    size_t at = 0;
    for (uint64_t i = 0, value = 0; i < shape.count; i++) {
        for (unsigned shift = 0; shift == 0 || in[at - 1] > 127; shift += 7) {
            if (at == size || shift > 63) return BF_CORRUPT;
            value += (uint64_t)(in[at++] & 127) << shift;
        }
        if (shape.width <= 32)
            ((uint32_t *)values)[i] = (uint32_t)value;
        else
            ((uint64_t *)values)[i] = value;
    }
    return at == size ? BF_OK : BF_CORRUPT;
}

const bf_plugin *bf_plugin_at(size_t index) {
    static const bf_plugin plugin = {BF_PLUGIN_ABI, "gap-bytes", "differences in 7-bit groups",
                                     max_size,      encode,      decode};
    return index == 0 ? &plugin : NULL;
}
