#include "codecs/blocks/blocks.h"

size_t bf_blocks_max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    enum { FIRST_VALUE = 10, BLOCK_HEADERS = 5 };
    return FIRST_VALUE + (shape.count / BLOCK + 1) * BLOCK_HEADERS + whole_bytes(shape.count * shape.width);
}

/* Where a few outliers make a block wide, they alone go in the upper plane. Otherwise it gets the top 32
 * bits, and the lower plane only noise. */
static unsigned choose_split(const uint64_t *gaps, size_t count, uint64_t all_bits) {
    unsigned least = MAX(bitlen(all_bits), 32) - 32;
    size_t typical = 0;
    for (size_t i = 0; least > 0 && i < count; i++) typical += gaps[i] >> (least + 4) != 0;
    return least > 0 && 2 * typical < count ? 32 : least;
}

bool bf_put_wide_block(plane_writer *put, const bf_kernels *kernels, byte_writer *writer,
                       const uint64_t *values, size_t count, bool strict) {
    _Alignas(64) uint64_t gaps[BLOCK];
    _Alignas(64) uint32_t plane[BLOCK];
    uint64_t all_bits = kernels->take_wide_gaps(values, count, strict, gaps);
    if (!block_ascends(kernels, values - 1, count, strict, all_bits, true)) return false;

    unsigned split = choose_split(gaps, count, all_bits);
    put_bytes(writer, split, 1);
    for (size_t i = 0; i < count; i++) plane[i] = (uint32_t)(gaps[i] >> split);
    put(kernels, writer, plane, count, (uint32_t)(all_bits >> split));
    if (split == 0) return true;
    for (size_t i = 0; i < count; i++) plane[i] = (uint32_t)low_bits(gaps[i], split);
    put(kernels, writer, plane, count, (uint32_t)low_bits(all_bits, split));
    return true;
}

bool bf_get_wide_block(plane_reader *get, const bf_kernels *kernels, byte_reader *reader, uint64_t *values,
                       size_t count, bool strict) {
    _Alignas(64) uint32_t upper[BLOCK], lower[BLOCK];
    const uint8_t *header = take_bytes(reader, 1);
    if (!header || *header > 32 || !get(kernels, reader, count, AS_THEY_ARE, upper)) return false;
    unsigned split = *header;
    uint64_t last = values[-1];
    if (split == 0) {
        kernels->add_wide_gaps(upper, count, last, strict, values);
        return true;
    }
    if (!get(kernels, reader, count, AS_THEY_ARE, lower)) return false;
    for (size_t i = 0; i < count; i++) values[i] = last += ((uint64_t)upper[i] << split) + lower[i] + strict;
    return true;
}
