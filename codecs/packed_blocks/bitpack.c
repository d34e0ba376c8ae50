/* bitpack: binary packing, after Lemire and Boytsov, "Decoding billions of integers per second through
 * vectorization" (2015).
 *
 * The stream has the layout of blocks.h. A plane is one byte with the width of its widest number, and then
 * all its numbers packed at that width. */
#include "codecs/packed_blocks/blocks.h"

static void put_plane(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers, size_t count,
                      uint32_t all_bits) {
    put_bytes(writer, width_of(all_bits), 1);
    put_packed(kernels, writer, numbers, count, width_of(all_bits));
}

static bool get_plane(const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum,
                      uint32_t *out) {
    const uint8_t *width = take_bytes(reader, 1);
    return width && *width <= 32 && get_packed(kernels, reader, count, *width, sum, out);
}

BLOCK_CODEC(put_plane, get_plane, true)

const bf_method bf_bitpack = {
    .name = "bitpack",
    .summary = "blocks of 256 gaps, each packed at the width of its widest gap",
    .family = FAMILY_BLOCKS,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .parameters = {RAW_PARAMETER},
    .presets = {{.spec = "bitpack", .uses = PRESET_WELL_KNOWN | PRESET_HEADLINE},
                {.spec = "bitpack:index=128", .uses = PRESET_QUERY_RUN},
                {.spec = "bitpack:raw=1",
                 .uses = PRESET_HEADLINE | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 5}},
    .max_size = bf_blocks_max_size,
    .encode = encode,
    .decode = decode,
};
