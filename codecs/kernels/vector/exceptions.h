/* Numbers that are too wide for their block, and are patched in. */
#ifndef BITFLOOR_VECTOR_EXCEPTIONS_H
#define BITFLOOR_VECTOR_EXCEPTIONS_H

#include "codecs/kernels/vector/packing.h"

BF_KERNEL size_t count_exceptions(const uint32_t *numbers, size_t count, unsigned width) {
    vector top = each_lane((uint32_t)top_of(width));
    size_t found = 0;
    EACH_VECTOR(count, found += ones_in(above(load_lanes(numbers + at, lanes), top)););
    return found;
}

BF_KERNEL uint32_t take_exceptions(const uint32_t *numbers, size_t count, unsigned width, uint8_t *bitmap,
                                   uint32_t *highs) {
    vector all = {0};
    memset(bitmap, 0, BLOCK / 8);
    EACH_VECTOR(count, {
        vector some = load_lanes(numbers + at, lanes) >> width;
        unsigned mask = above(some, (vector){0});
        memcpy(bitmap + at / 8, &mask, LANES / 8);
        store(highs, compress(some, mask));
        highs += ones_in(mask);
        all |= some;
    });
    return or_of_lanes(all);
}

BF_KERNEL void unpack_patched(const uint8_t *in, size_t room, size_t count, unsigned width,
                              const uint8_t *bitmap, const uint32_t *highs, summing *sum, uint32_t *out) {
    if (sum) {
        sum->last = sum_packed(in, room, count, width, *sum,
                               (high_parts){PATCHED_HIGHS, .bitmap = bitmap, .totals = highs - 1}, out);
        return;
    }
    unpacker from = start_unpacking(in, room, width);
    EACH_UNPACKED(from, count, LANES, {
        unsigned mask = (unsigned)load_le_upto(bitmap + at / 8, LANES / 8);
        store_lanes(out + at, left,
                    expand(load(highs), mask) << shift_by(width) | (fields & ((1U << width) - 1)));
        highs += ones_in(mask);
    });
}

#endif
