/* ricepack: Robert Rice's codes (1971), in this project's layout for vector instructions.
 *
 * A Rice code stores a number as its low k bits and its quotient, number >> k, in unary. Interleaving the two
 * parts would force a decoder to work one number at a time, so ricepack stores them apart. Decoding is then
 * three vector steps with no branch per value: unpack the low bits, find the set bits, and take a prefix sum.
 *
 * The stream has the layout of packed_blocks/blocks.h. Each plane is either a patched plane
 * (packed_blocks/patched.h), which suits runs and outliers, or a Rice plane:
 *
 *   the byte 33 * PLANE_RICE + k, where k < 32
 *   the low k bits of each number, packed
 *   a bitmap, least significant bit first: for each number, as many zeros as its quotient and then a one
 *
 * With k = 2, the numbers 5 2 11 have the low bits 1 2 3 and the quotients 1 0 2. In the order of
 * reading, the bitmap is 01 1 001. */
#include "codecs/packed_blocks/patched.h"

enum {
    PLANE_RICE = PATCHED_MODES, /* mode 4, after those of patched.h */
    RICEPACK_QUOTIENT_BITS = 8  /* the format limits a quotient to 255 */
};

/* Returns the plan of a Rice plane, whose width is k.
 *
 * Raising k by one costs `count` bits and roughly halves the quotients, so the best k brings the mean
 * quotient to about 1. The sum of the quotients at the least k that the format allows gives an estimate of
 * that k. The estimate and the k below it are then compared exactly. With either, the mean quotient is at
 * most 3, so the bitmap fits the kernel's LONGEST_BITMAP. */
static plane_plan plan_rice(const bf_kernels *kernels, const uint32_t *numbers, size_t count,
                            uint32_t all_bits) {
    unsigned min_k = MAX(bitlen(all_bits), RICEPACK_QUOTIENT_BITS) - RICEPACK_QUOTIENT_BITS;
    size_t sum_at_min_k = kernels->sum_quotients(numbers, count, min_k);
    unsigned k = MIN(min_k + floor_log2_ratio(sum_at_min_k + sum_at_min_k / 4, count), 31);
    unsigned lower_k = MAX(k, min_k + 1) - 1;
    size_t sum_at_k = k == min_k ? sum_at_min_k : kernels->sum_quotients(numbers, count, k),
           sum_at_lower_k = lower_k == min_k ? sum_at_min_k : kernels->sum_quotients(numbers, count, lower_k);
    if (sum_at_lower_k < sum_at_k + count && sum_at_lower_k <= 3 * count) {
        k = lower_k;
        sum_at_k = sum_at_lower_k;
    }
    assert(count + sum_at_k <= 8 * LONGEST_BITMAP);
    return (plane_plan){PLANE_RICE, k, 0, whole_bytes(count * k) + whole_bytes(count + sum_at_k)};
}

/* Returns whether the numbers are spread so that patching is unlikely to beat Rice codes, which saves the
 * search for a patched plan. Patching wins if most numbers are far below the rest, or if all have about the
 * same size. The first count rules out the former: at least 7/16 of the numbers are wider than k - 1 bits.
 * The second rules out the latter: at least 1/16 are wider than k + 1 bits. */
static bool suits_rice(const bf_kernels *kernels, const uint32_t *numbers, size_t count, unsigned k) {
    return k < 31 && 16 * kernels->count_exceptions(numbers, count, MAX(k, 1) - 1) >= 7 * count &&
           16 * kernels->count_exceptions(numbers, count, k + 1) >= count;
}

/* Writes the numbers as a Rice plane, unless a patched plane is found that is no larger. */
static void put_plane(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers, size_t count,
                      uint32_t all_bits) {
    /* For a single number, or for only zeros, packing is never larger than a Rice plane. */
    if (count == 1 || all_bits == 0) {
        bf_put_patched(kernels, writer, numbers, count,
                       (plane_plan){.mode = PLANE_PACKED, .width = width_of(all_bits)}, 0);
        return;
    }
    plane_plan rice = plan_rice(kernels, numbers, count, all_bits);
    size_t limit = suits_rice(kernels, numbers, count, rice.width) ? 0 : rice.size + 1;
    plane_plan patched = bf_plan_patched(kernels, numbers, count, all_bits, limit);
    if (patched.size <= rice.size) {
        bf_put_patched(kernels, writer, numbers, count, patched, 0);
        return;
    }
    put_bytes(writer, PLANE_WIDTHS * PLANE_RICE + rice.width, 1);
    put_packed(kernels, writer, numbers, count, rice.width);
    size_t size = rice.size - whole_bytes(count * rice.width);
    uint8_t *bitmap = claim_bytes(writer, size);
    if (bitmap) kernels->put_quotients(numbers, count, rice.width, bitmap, size);
}

static bool get_plane(const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum,
                      uint32_t *out) {
    if (reader->at == reader->end) return false;
    /* For the first byte of a patched plane, this unsigned difference wraps around to far above 32. */
    unsigned k = *reader->at - (unsigned)(PLANE_WIDTHS * PLANE_RICE);
    if (k >= 32) return bf_get_patched(kernels, reader, count, sum, out, 0);
    size_t size =
        kernels->unpack_rice(reader->at + 1, bytes_from(reader, reader->at + 1), count, k, sum, out);
    reader->at += 1 + size;
    return size > 0;
}

BLOCK_CODEC(put_plane, get_plane, false)

const bf_method bf_ricepack = {
    .name = "ricepack",
    .summary = "Rice codes arranged for vector instructions; fast, and close to the floor",
    .family = FAMILY_ADAPTIVE,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .parameters = {RAW_PARAMETER},
    .presets = {{.spec = "ricepack",
                 .uses = PRESET_HEADLINE | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 10},
                {.spec = "ricepack:index=128",
                 .uses = PRESET_QUERY_RUN | PRESET_PACK_SEARCHABLE,
                 .speed_rank = 20},
                {.spec = "ricepack:raw=1",
                 .uses = PRESET_HEADLINE | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 11}},
    .max_size = bf_blocks_max_size,
    .encode = encode,
    .decode = decode,
};
