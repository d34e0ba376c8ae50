/* eliasfano: Peter Elias (1974) and Robert Fano (1971), as Sebastiano Vigna lays it out (2013).
 *
 * It codes ranks: x[i] = v[i], less i in a strict list. A byte L; the low L bits of each rank, packed; then,
 * from the next byte, a bitmap in which rank i sets bit (x[i] >> L) + i. Bits go least significant first.
 * Above L = 32, each block of 256 packs its ranks' low 32 bits and then their other L - 32. */
#include "codecs/io/gaps.h"
#include "codecs/packed_blocks/blocks.h"
#include "codecs/partitions/eliasfano_select.h"

static bool has_samples(const bf_codec *codec) {
    return codec->settings.value[0];
}

/* floor(log2(last rank / count)) is best; the bitmap then has under 3 bits per value. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    size_t plain = 4 + whole_bytes(shape.count * (shape.width + 3));
    return has_samples(codec) ? bf_most_with_samples(shape, plain) : plain;
}

static size_t lows_size(size_t count, unsigned low_width) {
    return whole_bytes(count * low_width);
}

/* The rank's bits from `shift` up, modulo 2^32. In a narrow list it keeps to 32 bits, for the compiler's
 * vector loops. */
BF_INLINE uint32_t rank_from(const void *values, size_t index, bool strict, unsigned shift, bool wide) {
    if (wide) return (uint32_t)(rank_at(values, index, strict, true) >> shift);
    return (((const uint32_t *)values)[index] - ((uint32_t)index & -(uint32_t)strict)) >> shift;
}

BF_INLINE void put_lows(const bf_kernels *kernels, byte_writer *writer, bf_shape shape, const void *values,
                        unsigned low_width, bool wide) {
    _Alignas(64) uint32_t plane[BLOCK];
    for (size_t done = 0; done < shape.count; done += BLOCK) {
        size_t count = MIN(shape.count - done, BLOCK);
        for (unsigned shift = 0; shift < (wide ? low_width : 1); shift += 32) {
            for (size_t i = 0; i < count; i++)
                plane[i] = rank_from(values, done + i, shape.strict, shift, wide);
            put_packed(kernels, writer, plane, count, MIN(low_width - shift, 32));
        }
    }
}

/* So few bits are quicker set one by one. */
enum { FEW = 8 };

/* A block's first byte may be the last of the block before. */
BF_INLINE void put_highs(const bf_kernels *kernels, uint8_t *bitmap, size_t size, bf_shape shape,
                         const void *values, unsigned low_width, bool wide) {
    memset(bitmap, 0, size);
    _Alignas(64) uint32_t positions[BLOCK];
    for (size_t done = 0; done < shape.count; done += BLOCK) {
        size_t count = MIN(shape.count - done, BLOCK),
               start = ((rank_at(values, done, shape.strict, wide) >> low_width) + done) / 8;
        uint32_t first = (uint32_t)(done - 8 * start);
        for (size_t i = 0; i < count; i++)
            positions[i] = first + (uint32_t)i + rank_from(values, done + i, shape.strict, low_width, wide);
        size_t span = positions[count - 1] / 8 + 1;
        uint8_t *at = bitmap + start, shared = *at;
        if (span <= LONGEST_BITMAP && count > FEW) {
            kernels->set_bits(positions, count, at, span);
            *at |= shared;
        } else {
            for (size_t i = 0; i < count; i++) at[positions[i] / 8] |= (uint8_t)(1 << positions[i] % 8);
        }
    }
}

BF_INLINE bf_status encode_as(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out,
                              size_t capacity, size_t *size, bool wide) {
    /* The bitmap's size rests on the last value being the largest. */
    if (!bf_list_is_valid(codec->kernels, shape, values)) return BF_BAD_ARGUMENT;
    shape.strict &= !has_samples(codec);
    uint64_t last = rank_at(values, shape.count - 1, shape.strict, wide);
    /* The second bound keeps the bitmap's zeros under 2^31, for join_wide. */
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

/* `from` is where the search for this block's bits began, which was less than 2^32 bits before any of
 * them. */
static bool join_wide(const bf_kernels *kernels, byte_reader *lows, size_t count, unsigned low_width,
                      const uint32_t *positions, size_t from, size_t first, bool strict, uint64_t *out) {
    _Alignas(64) uint32_t lower[BLOCK], upper[BLOCK];
    if (!get_packed(kernels, lows, count, MIN(low_width, 32), AS_THEY_ARE, lower) ||
        !get_packed(kernels, lows, count, MAX(low_width, 32) - 32, AS_THEY_ARE, upper))
        return false;
    for (size_t i = 0; i < count; i++) {
        uint64_t high = from + (uint32_t)(positions[i] - from) - (first + i);
        out[i] = (high << low_width | (uint64_t)upper[i] << 32 | lower[i]) + (first + i) * strict;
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
        size_t count = MIN(shape.count - done, BLOCK), from = next_bit;
        if (!kernels->find_set_bits(bitmap, bitmap_size, &next_bit, count, positions)) return BF_CORRUPT;
        if (is_wide(shape.width)) {
            if (!join_wide(kernels, &lows, count, low_width, positions, from, done, shape.strict,
                           (uint64_t *)values + done))
                return BF_CORRUPT;
            continue;
        }
        kernels->unpack_elias_fano(lows.at, bytes_from(&lows, lows.at), count, low_width, positions,
                                   (uint32_t)done, shape.strict, (uint32_t *)values + done);
        lows.at += lows_size(count, low_width);
    }
    return whole_bytes(next_bit) == bitmap_size && bitmap[bitmap_size - 1] >> (next_bit - 1) % 8 == 1
               ? BF_OK
               : BF_CORRUPT;
}

static bf_status open_view(search_view *self) {
    return has_samples(self->codec) ? bf_open_sampled_view(self) : BF_UNSUPPORTED;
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
