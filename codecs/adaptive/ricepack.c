/* ricepack: Rice codes laid out for vectors. docs/formats.md has the whole format.
 *
 * In the frame of blocks.h, a plane is one of patched.h, or the byte 33 * RICE + k, each number's low k bits
 * packed, and then a bitmap with, for each number, number >> k zeros and a one. Decoding is then an unpack,
 * the positions of the set bits and a prefix sum, with no branch for each value. */
#include "codecs/packed_blocks/patched.h"

enum { RICE = PATCHED_MODES, QUOTIENT_BITS = 8 };

/* One more bit of k costs `count` bits and saves half of the quotients, so the best k is within one of that
 * which brings their mean to 1 or 2. Either way the mean is at most 3, as LONGEST_BITMAP asks. */
static plane_plan plan_rice(const bf_kernels *kernels, const uint32_t *numbers, size_t count,
                            uint32_t all_bits) {
    unsigned least = MAX(bitlen(all_bits), QUOTIENT_BITS) - QUOTIENT_BITS;
    size_t coarse = kernels->sum_quotients(numbers, count, least);
    unsigned k = MIN(least + floor_log2_ratio(coarse + coarse / 4, count), 31);
    unsigned other = MAX(k, least + 1) - 1;
    size_t quotients = k == least ? coarse : kernels->sum_quotients(numbers, count, k),
           others = other == least ? coarse : kernels->sum_quotients(numbers, count, other);
    if (others < quotients + count && others <= 3 * count) {
        k = other;
        quotients = others;
    }
    assert(count + quotients <= 8 * LONGEST_BITMAP);
    return (plane_plan){RICE, k, 0, whole_bytes(count * k) + whole_bytes(count + quotients)};
}

/* Patching wins where most numbers are far below the rest, or all are of much the same size. Two counts show
 * when neither is so, and spare the search. */
static bool suits_rice(const bf_kernels *kernels, const uint32_t *numbers, size_t count, unsigned k) {
    return k < 31 && 16 * kernels->count_exceptions(numbers, count, MAX(k, 1) - 1) >= 7 * count &&
           16 * kernels->count_exceptions(numbers, count, k + 1) >= count;
}

static void put_plane(const bf_kernels *kernels, byte_writer *writer, const uint32_t *numbers, size_t count,
                      uint32_t all_bits) {
    /* A bitmap never pays for itself with one number, or with zeros alone. */
    if (count == 1 || all_bits == 0) {
        bf_put_planned(kernels, writer, numbers, count,
                       (plane_plan){.mode = PACKED, .width = width_of(all_bits)}, 0);
        return;
    }
    plane_plan rice = plan_rice(kernels, numbers, count, all_bits);
    size_t limit = suits_rice(kernels, numbers, count, rice.width) ? 0 : rice.size + 1;
    plane_plan patched = bf_plan_patched(kernels, numbers, count, all_bits, limit);
    if (patched.size <= rice.size) {
        bf_put_planned(kernels, writer, numbers, count, patched, 0);
        return;
    }
    put_bytes(writer, WIDTHS * RICE + rice.width, 1);
    put_packed(kernels, writer, numbers, count, rice.width);
    size_t size = rice.size - whole_bytes(count * rice.width);
    uint8_t *bitmap = claim_bytes(writer, size);
    if (bitmap) kernels->put_quotients(numbers, count, rice.width, bitmap, size);
}

static bool get_plane(const bf_kernels *kernels, byte_reader *reader, size_t count, summing *sum,
                      uint32_t *out) {
    if (reader->at == reader->end) return false;
    unsigned k = *reader->at - (unsigned)(WIDTHS * RICE);
    if (k >= 32) return bf_get_patched(kernels, reader, count, sum, out, 0);
    size_t size =
        kernels->unpack_rice(reader->at + 1, bytes_from(reader, reader->at + 1), count, k, sum, out);
    reader->at += 1 + size;
    return size > 0;
}

BLOCK_CODEC(put_plane, get_plane)

const bf_method bf_ricepack = {
    .name = "ricepack",
    .summary = "Rice codes laid out for vectors: the fastest near the floor",
    .family = FAMILY_ADAPTIVE,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .presets = {{.spec = "ricepack",
                 .uses = PRESET_HEADLINE | PRESET_PACK_QUICK | PRESET_PACK_SMALLEST,
                 .speed_rank = 10},
                {.spec = "ricepack:index=128",
                 .uses = PRESET_QUERY_RUN | PRESET_PACK_SEARCHABLE,
                 .speed_rank = 20}},
    .max_size = bf_blocks_max_size,
    .encode = encode,
    .decode = decode,
};
