/* eliasfano: the code of Peter Elias (1974) and Robert Fano (1971), in Sebastiano Vigna's layout (2013).
 *
 * The format stores *ranks*: x[i] = v[i] - i in a strict list, and x[i] = v[i] otherwise. Each rank is split
 * into its low L bits and its *high part*, x[i] >> L. Bits are stored least significant first.
 *
 *   header   One byte: L.
 *   lows     The low L bits of each rank, packed. If L is above 32, each block of 256 ranks packs their
 *            low 32 bits and then their other L - 32 bits.
 *   bitmap   From the next whole byte. Rank i sets bit (x[i] >> L) + i, so the number of zeros before its
 *            bit is its high part.
 *
 * For example, with L = 2 the ranks 2 3 19 have the lows 2 3 3 and the high parts 0 0 4, which set the bits
 * 0, 1 and 6. The parameter select=1 adds an index for queries: see eliasfano_select.h. */
#include "codecs/io/gaps.h"
#include "codecs/packed_blocks/blocks.h"
#include "codecs/partitions/eliasfano_select.h"

static bool has_samples(const bf_codec *codec) {
    return codec->settings.value[0];
}

/* The best L is floor(log2(last rank / count)), and the bitmap then has fewer than 3 bits per value. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    size_t plain_size = 4 + whole_bytes(shape.count * (shape.width + 3));
    return has_samples(codec) ? bf_max_size_with_samples(shape, plain_size) : plain_size;
}

static size_t lows_size(size_t count, unsigned low_width) {
    return whole_bytes(count * low_width);
}

/* Returns the low 32 bits of rank >> shift. For 32-bit values the arithmetic stays in 32 bits, so that the
 * compiler can vectorise the calling loops. */
BF_INLINE uint32_t rank_bits_from(const void *values, size_t index, bool strict, unsigned shift, bool wide) {
    if (wide) return (uint32_t)(rank_at(values, index, strict, true) >> shift);
    return (((const uint32_t *)values)[index] - ((uint32_t)index & -(uint32_t)strict)) >> shift;
}

/* Packs the low bits of every rank, a block at a time. The kernels pack at most 32 bits per number, so wider
 * lows take two passes over the block. */
BF_INLINE void put_lows(const bf_kernels *kernels, byte_writer *writer, bf_shape shape, const void *values,
                        unsigned low_width, bool wide) {
    _Alignas(64) uint32_t plane[BLOCK];
    for (size_t done = 0; done < shape.count; done += BLOCK) {
        size_t count = MIN(shape.count - done, BLOCK);
        for (unsigned shift = 0; shift < (wide ? low_width : 1); shift += 32) {
            for (size_t i = 0; i < count; i++)
                plane[i] = rank_bits_from(values, done + i, shape.strict, shift, wide);
            put_packed(kernels, writer, plane, count, MIN(low_width - shift, 32));
        }
    }
}

/* Up to this many bits are set faster one by one than by the kernel. */
enum { ELIASFANO_FEW_BITS = 8 };

/* Writes the bitmap of `size` bytes, a block of ranks at a time. Positions count from the byte that has the
 * block's first bit, so they fit 32 bits. The previous block may end in that byte, and the kernel overwrites
 * it, so the byte's bits are saved and put back. */
BF_INLINE void put_highs(const bf_kernels *kernels, uint8_t *bitmap, size_t size, bf_shape shape,
                         const void *values, unsigned low_width, bool wide) {
    memset(bitmap, 0, size);
    _Alignas(64) uint32_t positions[BLOCK];
    for (size_t done = 0; done < shape.count; done += BLOCK) {
        size_t count = MIN(shape.count - done, BLOCK),
               first_byte = ((rank_at(values, done, shape.strict, wide) >> low_width) + done) / 8;
        uint32_t first_position = (uint32_t)(done - 8 * first_byte);
        for (size_t i = 0; i < count; i++)
            positions[i] = first_position + (uint32_t)i +
                           rank_bits_from(values, done + i, shape.strict, low_width, wide);
        size_t span = positions[count - 1] / 8 + 1;
        uint8_t *at = bitmap + first_byte, shared_byte = *at;
        if (span <= LONGEST_BITMAP && count > ELIASFANO_FEW_BITS) {
            kernels->set_bits(positions, count, at, span);
            *at |= shared_byte;
        } else {
            for (size_t i = 0; i < count; i++) at[positions[i] / 8] |= (uint8_t)(1 << positions[i] % 8);
        }
    }
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    /* The bitmap's size is computed from the last value, which must therefore be the largest. */
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    shape.strict &= !has_samples(codec);
    uint64_t last = rank_at(values, shape.count - 1, shape.strict, wide);
    /* The second bound keeps the number of zeros in the bitmap below 2^31, as join_wide requires. */
    unsigned low_width = MAX(floor_log2(last / shape.count | 1), MAX(bitlen(last), 31) - 31);
    byte_writer writer = start_bytes(out, capacity);
    put_bytes(&writer, low_width, 1);
    put_lows(codec->kernels, &writer, shape, values, low_width, wide);
    size_t bitmap_size = whole_bytes((last >> low_width) + shape.count);
    uint8_t *bitmap = claim_bytes(&writer, bitmap_size);
    if (bitmap) put_highs(codec->kernels, bitmap, bitmap_size, shape, values, low_width, wide);
    bf_status status = finish_bytes(&writer, size);
    return status == BF_OK && has_samples(codec) ? bf_add_samples(shape, out, capacity, size) : status;
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* Decodes a block of 64-bit values, from index `first_index` on, by joining their lows and high parts.
 * Returns false if the lows are cut short.
 *
 * `positions` has the positions of the block's bits only modulo 2^32. The search for them began at bit
 * `search_start`, which is less than 2^32 bits before any of them, so the full positions can be restored. */
static bool join_wide(const bf_kernels *kernels, byte_reader *lows, size_t count, unsigned low_width,
                      const uint32_t *positions, size_t search_start, size_t first_index, bool strict,
                      uint64_t *out) {
    _Alignas(64) uint32_t lower[BLOCK], upper[BLOCK];
    if (!get_packed(kernels, lows, count, MIN(low_width, 32), NO_SUMMING, lower) ||
        !get_packed(kernels, lows, count, MAX(low_width, 32) - 32, NO_SUMMING, upper))
        return false;
    for (size_t i = 0; i < count; i++) {
        uint64_t high = search_start + (uint32_t)(positions[i] - search_start) - (first_index + i);
        out[i] = (high << low_width | (uint64_t)upper[i] << 32 | lower[i]) + (first_index + i) * strict;
    }
    return true;
}

static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size, void *values) {
    shape.strict &= !has_samples(codec);
    if (has_samples(codec) && !bf_find_plain_stream(shape, &in, &size)) return BF_CORRUPT;
    if (size == 0 || in[0] >= shape.width || size - 1 <= lows_size(shape.count, in[0])) return BF_CORRUPT;
    const bf_kernels *kernels = codec->kernels;
    unsigned low_width = in[0];
    byte_reader lows = {in + 1, in + size};
    const uint8_t *bitmap = lows.at + lows_size(shape.count, low_width);
    size_t bitmap_size = bytes_from(&lows, bitmap), next_bit = 0;

    _Alignas(64) uint32_t positions[SCRATCH];
    for (size_t done = 0; done < shape.count; done += BLOCK) {
        size_t count = MIN(shape.count - done, BLOCK), search_start = next_bit;
        if (!kernels->find_set_bits(bitmap, bitmap_size, &next_bit, count, positions)) return BF_CORRUPT;
        if (is_wide(shape.width)) {
            if (!join_wide(kernels, &lows, count, low_width, positions, search_start, done, shape.strict,
                           (uint64_t *)values + done))
                return BF_CORRUPT;
            continue;
        }
        kernels->unpack_elias_fano(lows.at, bytes_from(&lows, lows.at), count, low_width, positions,
                                   (uint32_t)done, shape.strict, (uint32_t *)values + done);
        lows.at += lows_size(count, low_width);
    }
    /* The last value's bit must be the highest set bit of the stream's last byte. */
    return whole_bytes(next_bit) == bitmap_size && bitmap[bitmap_size - 1] >> (next_bit - 1) % 8 == 1
               ? BF_OK
               : BF_CORRUPT;
}

static bf_status open_view(search_view *view) {
    return has_samples(view->codec) ? bf_open_sampled_view(view) : BF_UNSUPPORTED;
}

const bf_method bf_eliasfano = {
    .name = "eliasfano",
    .summary = "low bits packed, high bits in unary in a bitmap",
    .family = FAMILY_PARTITIONS,
    .has_stable_bytes = true,
    .runs_on_kernels = true,
    .parameters = {{"select", 0, 1, 0, "answer queries, from samples of the bitmap"}},
    .presets = {{.spec = "eliasfano", .uses = PRESET_WELL_KNOWN},
                {.spec = "eliasfano:select=1", .uses = PRESET_QUERY_RUN, .title = "eliasfano with select"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
    .open_view = open_view,
};
