#include "codecs/packed_blocks/blocks.h"

size_t bf_blocks_max_size(const bf_codec *codec, bf_shape shape) {
    (void)codec;
    enum { FIRST_VALUE = 10, BLOCK_HEADERS = 6 };
    return FIRST_VALUE + (shape.count / BLOCK + 1) * BLOCK_HEADERS + whole_bytes(shape.count * shape.width);
}

enum { NEW_SPLIT = 255, LEEWAY = 4 };

/* Where a few outliers make a block wide, they alone go in the upper plane. Otherwise it gets about the top
 * 32 bits, and the rest is noise. The leeway lets most blocks keep the split of the one before. */
static unsigned choose_split(const bf_kernels *kernels, const uint64_t *gaps, size_t count, uint64_t all_bits,
                             unsigned before) {
    unsigned least = MAX(bitlen(all_bits), 32) - 32;
    if (least == 0) return 0;
    size_t typical = kernels->count_wide(gaps, count, least + LEEWAY);
    return 2 * typical < count ? 32 : before - least <= LEEWAY ? before : MIN(least + LEEWAY / 2, 32);
}

bool bf_put_wide_block(plane_writer *put, const bf_kernels *kernels, byte_writer *writer,
                       const uint64_t *values, size_t count, bool strict, unsigned *split) {
    _Alignas(64) uint64_t gaps[BLOCK];
    _Alignas(64) uint32_t upper[BLOCK], lower[BLOCK];
    uint64_t all_bits = kernels->take_wide_gaps(values, count, strict, gaps);
    if (!block_ascends(kernels, values - 1, count, strict, all_bits, true)) return false;

    unsigned low_width = choose_split(kernels, gaps, count, all_bits, *split);
    if (low_width != *split) put_bytes(writer, low_width << 8 | NEW_SPLIT, 2);
    *split = low_width;
    kernels->split_gaps(gaps, count, low_width, upper, lower);
    put(kernels, writer, upper, count, (uint32_t)(all_bits >> low_width));
    if (low_width == 0) return true;
    if (low_width == 32)
        put(kernels, writer, lower, count, (uint32_t)all_bits);
    else
        put_packed(kernels, writer, lower, count, low_width);
    return true;
}

bool bf_get_wide_block(plane_reader *get, const bf_kernels *kernels, byte_reader *reader, uint64_t *values,
                       size_t count, bool strict, unsigned *split) {
    _Alignas(64) uint32_t upper[BLOCK], lower[BLOCK];
    if (bytes_from(reader, reader->at) > 2 && reader->at[0] == NEW_SPLIT) {
        *split = reader->at[1];
        reader->at += 2;
    }
    unsigned low_width = *split;
    uint64_t last = values[-1];
    if (low_width > 32 || !get(kernels, reader, count, NO_SUMMING, upper)) return false;
    if (low_width == 0) {
        kernels->add_wide_gaps(upper, count, last, strict, values);
        return true;
    }
    if (!(low_width == 32 ? get(kernels, reader, count, NO_SUMMING, lower)
                          : get_packed(kernels, reader, count, low_width, NO_SUMMING, lower)))
        return false;
    kernels->add_split_gaps(upper, lower, count, low_width, last, strict, values);
    return true;
}
