/* The parts of the layout in blocks.h that are not inlined: the size bound, and blocks of values over 32
 * bits. */
#include "codecs/packed_blocks/blocks.h"

#include "codecs/packed_blocks/column_forms.h"

size_t bf_blocks_max_size(const bf_codec *codec, bf_shape shape) {
    /* The first value takes up to 10 bytes in LEB128. A block may spend 2 bytes on a new split, and a header
     * byte and a byte of padding on each of its two planes. With raw=1 it may also start with a code. */
    enum { FIRST_VALUE_BYTES = 10, BLOCK_OVERHEAD_BYTES = 6 };
    size_t overhead = BLOCK_OVERHEAD_BYTES + (codec->settings.value[BLOCKS_RAW] ? MAX_CODE_SIZE : 0);
    return FIRST_VALUE_BYTES + (shape.count / BLOCK + 1) * overhead + whole_bytes(shape.count * shape.width);
}

enum {
    BLOCK_NEW_SPLIT = 255, /* the byte that announces a new split */
    BLOCK_SPLIT_LEEWAY = 4 /* a split may be this many bits above the lowest possible split */
};

/* Returns the split for a block of 64-bit gaps, whose bitwise OR is `all_bits`. The upper parts must fit 32
 * bits, so a widest gap of 40 bits needs a split of at least 8. If all gaps fit 32 bits, the split is 0.
 *
 * If at least half of the gaps reach well above the lowest split, their low bits are taken to be noise that
 * packing stores as well as any plane. The split is then near the lowest, and the previous block's split is
 * kept if it is within the leeway, which saves 2 bytes.
 *
 * Otherwise a few outliers make the block wide. A split of 32 leaves only the outliers in the upper plane,
 * and gives the ordinary gaps a plane of their own. */
static unsigned choose_split(const bf_kernels *kernels, const uint64_t *gaps, size_t count, uint64_t all_bits,
                             unsigned previous_split) {
    unsigned lowest = MAX(bitlen(all_bits), 32) - 32;
    if (lowest == 0) return 0;
    size_t large_gaps = kernels->count_wide(gaps, count, lowest + BLOCK_SPLIT_LEEWAY);
    /* The unsigned difference is huge if the previous split is too low. */
    return 2 * large_gaps < count                          ? 32
           : previous_split - lowest <= BLOCK_SPLIT_LEEWAY ? previous_split
                                                           : MIN(lowest + BLOCK_SPLIT_LEEWAY / 2, 32);
}

void bf_put_wide_numbers(plane_writer *put_plane, const bf_kernels *kernels, byte_writer *writer,
                         const uint64_t *numbers, size_t count, uint64_t all_bits, unsigned *split) {
    _Alignas(64) uint32_t upper[BLOCK], lower[BLOCK];
    unsigned low_width = choose_split(kernels, numbers, count, all_bits, *split);
    if (low_width != *split) put_bytes(writer, low_width << 8 | BLOCK_NEW_SPLIT, 2);
    *split = low_width;
    kernels->split_gaps(numbers, count, low_width, upper, lower);
    put_plane(kernels, writer, upper, count, (uint32_t)(all_bits >> low_width));
    if (low_width == 32)
        put_plane(kernels, writer, lower, count, (uint32_t)all_bits);
    else if (low_width > 0)
        put_packed(kernels, writer, lower, count, low_width);
}

bool bf_put_wide_block(plane_writer *put_plane, const bf_kernels *kernels, byte_writer *writer,
                       const uint64_t *values, size_t count, bool strict, unsigned *split) {
    _Alignas(64) uint64_t gaps[BLOCK];
    uint64_t all_bits = kernels->take_wide_gaps(values, count, strict, gaps);
    if (!block_ascends(kernels, values - 1, count, strict, all_bits, true)) return false;
    bf_put_wide_numbers(put_plane, kernels, writer, gaps, count, all_bits, split);
    return true;
}

bool bf_get_wide_numbers(plane_reader *get_plane, const bf_kernels *kernels, byte_reader *reader,
                         size_t count, unsigned *split, uint32_t *upper, uint32_t *lower) {
    if (bytes_from(reader, reader->at) > 2 && reader->at[0] == BLOCK_NEW_SPLIT) {
        *split = reader->at[1];
        reader->at += 2;
    }
    unsigned low_width = *split;
    if (low_width > 32 || !get_plane(kernels, reader, count, NO_SUMMING, upper)) return false;
    if (low_width == 0) return true;
    return low_width == 32 ? get_plane(kernels, reader, count, NO_SUMMING, lower)
                           : get_packed(kernels, reader, count, low_width, NO_SUMMING, lower);
}

bool bf_get_wide_block(plane_reader *get_plane, const bf_kernels *kernels, byte_reader *reader,
                       uint64_t *values, size_t count, bool strict, unsigned *split) {
    _Alignas(64) uint32_t upper[BLOCK], lower[BLOCK];
    uint64_t last = values[-1];
    if (!bf_get_wide_numbers(get_plane, kernels, reader, count, split, upper, lower)) return false;
    if (*split == 0)
        kernels->add_wide_gaps(upper, count, last, strict, values);
    else
        kernels->add_split_gaps(upper, lower, count, *split, last, strict, values);
    return true;
}
