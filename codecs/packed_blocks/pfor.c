/* pfor: patched frame of reference (Zukowski, Heman, Nes and Boncz, 2006), at the width that makes each block
 * smallest (Yan, Ding and Suel, 2009).
 *
 * The stream has the layout of blocks.h, and its planes are those of patched.h. */
#include "codecs/packed_blocks/patched.h"

static void put_plane(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers, size_t count,
                      uint32_t all_bits) {
    bf_put_patched(kernels, writer, numbers, count,
                   bf_plan_patched(kernels, numbers, count, all_bits, SIZE_MAX), 0);
}

static bool get_plane(const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum,
                      uint32_t *out) {
    return bf_get_patched(kernels, reader, count, sum, out, 0);
}

BLOCK_CODEC(put_plane, get_plane, false)

const bf_method bf_pfor = {
    .name = "pfor",
    .summary = "blocks of 256 gaps packed at the best width, with wider gaps stored as exceptions",
    .family = FAMILY_BLOCKS,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .parameters = {RAW_PARAMETER},
    .presets = {{.spec = "pfor", .uses = PRESET_WELL_KNOWN},
                {.spec = "pfor:index=128", .uses = PRESET_QUERY_RUN},
                {.spec = "pfor:raw=1",
                 .uses = PRESET_WELL_KNOWN | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 12}},
    .max_size = bf_blocks_max_size,
    .encode = encode,
    .decode = decode,
};
