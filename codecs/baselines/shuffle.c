/* shuffle: differences, a byte shuffle, and then zstd or LZ4, as Blosc, HDF5 and column stores combine them.
 *
 * The differences wrap around in the values' type of 4 or 8 bytes, so the values may be in any order. The
 * first difference is the first value. A *block* of up to 2^17 differences is shuffled into *planes*: all the
 * lowest bytes, then all the second bytes, and so on. For example, the 32-bit values 1 3 259 become
 * 01 02 00, 00 00 01, 00 00 00, 00 00 00.
 *
 * Each block is compressed on its own, as a Zstandard frame or an LZ4 block. Every block but the last is
 * preceded by its compressed size, as a little-endian u32. */
#include "codecs/baselines/baselines.h"

#ifdef HAS_LZ4
#include <lz4.h>
#include <stdio.h>
#endif

enum { SHUFFLE_LEVEL, SHUFFLE_LZ4 }; /* the parameters' indexes */

/* A plane of a full block is exactly one of zstd's own blocks, and so gets its own entropy code. */
enum { SHUFFLE_BLOCK = 1 << 17, SIZE_FIELD = 4 };

/* ---- LZ4 ---- */

#ifdef HAS_LZ4
static const char *lz4_version(void) {
    static char text[32];
    snprintf(text, sizeof text, "liblz4 %s", LZ4_versionString());
    return text;
}

static size_t lz4_max_size(size_t page_size) {
    return (size_t)LZ4_compressBound((int)page_size);
}

static bf_status lz4_compress(unsigned level, const uint8_t *in, size_t in_size, baseline_buffer *out) {
    (void)level;
    out->size =
        (size_t)LZ4_compress_default((const char *)in, (char *)out->bytes, (int)in_size, (int)out->size);
    return out->size > 0 ? BF_OK : BF_NO_SPACE;
}

static bf_status lz4_decompress(const uint8_t *in, size_t in_size, baseline_buffer *out) {
    if (in_size > lz4_max_size(out->size)) return BF_CORRUPT;
    int size = LZ4_decompress_safe((const char *)in, (char *)out->bytes, (int)in_size, (int)out->size);
    out->size = (size_t)MAX(size, 0);
    return size >= 0 ? BF_OK : BF_CORRUPT;
}

const page_compressor bf_lz4_compressor = {lz4_version, lz4_max_size, lz4_compress, lz4_decompress};
#endif

/* ---- Shuffling ---- */

/* Splits 32-bit numbers into four planes, each `stride` bytes after the one before. */
BF_INLINE void split_planes(const uint32_t *restrict numbers, size_t count, uint8_t *restrict planes,
                            size_t stride) {
    const uint8_t *bytes = (const uint8_t *)numbers;
    for (size_t i = 0; i < count; i++)
        for (size_t plane = 0; plane < 4; plane++) planes[plane * stride + i] = bytes[4 * i + plane];
}

/* Undoes split_planes. */
BF_INLINE void join_planes(const uint8_t *restrict planes, size_t stride, size_t count,
                           uint32_t *restrict numbers) {
    uint8_t *bytes = (uint8_t *)numbers;
    for (size_t i = 0; i < count; i++)
        for (size_t plane = 0; plane < 4; plane++) bytes[4 * i + plane] = planes[plane * stride + i];
}

/* Shuffles the differences of the `count` values from index `first` on. It works in pieces that stay in the
 * L1 cache, and treats a 64-bit difference as two halves of 32 bits. */
BF_INLINE void shuffle_as(const bf_kernels *kernels, const void *values, size_t first, size_t count,
                          uint8_t *planes, bool wide) {
    /* The list's first value has none before it, and is its own difference. */
    _Alignas(64) uint64_t differences[BLOCK] = {value_at(values, 0, wide)};
    _Alignas(64) uint32_t lower[BLOCK] = {(uint32_t)value_at(values, 0, wide)}, upper[BLOCK];
    for (size_t done = 0; done < count; done += BLOCK) {
        size_t part = MIN(count - done, BLOCK), at = first + done, skipped = at == 0;
        if (wide) {
            take_gaps_as((const uint64_t *)values + at + skipped, part - skipped, 0, differences + skipped,
                         true);
            kernels->split_gaps(differences, part, 32, upper, lower);
            split_planes(upper, part, planes + 4 * count + done, count);
        } else {
            take_gaps_as((const uint32_t *)values + at + skipped, part - skipped, 0, lower + skipped, false);
        }
        split_planes(lower, part, planes + done, count);
    }
}

/* Undoes shuffle_as. The values before index `first` must be decoded already. */
BF_INLINE void unshuffle_as(const bf_kernels *kernels, const uint8_t *planes, size_t first, size_t count,
                            void *values, bool wide) {
    _Alignas(64) uint32_t lower[BLOCK], upper[BLOCK];
    for (size_t done = 0; done < count; done += BLOCK) {
        size_t part = MIN(count - done, BLOCK), at = first + done;
        uint64_t last = at > 0 ? value_at(values, at - 1, wide) : 0;
        join_planes(planes + done, count, part, lower);
        if (wide) {
            join_planes(planes + 4 * count + done, count, part, upper);
            kernels->add_split_gaps(upper, lower, part, 32, last, 0, (uint64_t *)values + at);
        } else {
            kernels->add_gaps(lower, part, &(summing){(uint32_t)last, 0}, (uint32_t *)values + at);
        }
    }
}

/* ---- Streams ---- */

static _Thread_local baseline_buffer planes_buffer;

static const page_compressor *compressor_of(const bf_codec *codec) {
    return codec->settings.value[SHUFFLE_LZ4] ? &bf_lz4_compressor : &bf_zstd_compressor;
}

static const char *library_version(const bf_codec *codec) {
    return compressor_of(codec)->version();
}

/* Returns the size of the planes of the list's largest block. */
static size_t max_planes_size(bf_shape shape) {
    return MIN(shape.count, SHUFFLE_BLOCK) * value_size(is_wide(shape.width));
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    size_t blocks = (shape.count + SHUFFLE_BLOCK - 1) / SHUFFLE_BLOCK;
    return blocks * (SIZE_FIELD + compressor_of(codec)->max_size(max_planes_size(shape)));
}

BF_INLINE bf_status encode_as(ENCODER_PARAMETERS, bool wide) {
    if (!column_is_valid_as(shape, values, wide)) return BF_BAD_ARGUMENT;
    uint8_t *planes = bf_reserve_buffer(&planes_buffer, max_planes_size(shape));
    if (!planes) return BF_NO_MEMORY;
    byte_writer writer = start_bytes(out, capacity);
    for (size_t done = 0; done < shape.count; done += SHUFFLE_BLOCK) {
        size_t count = MIN(shape.count - done, SHUFFLE_BLOCK);
        uint8_t *size_field = done + count < shape.count ? claim_bytes(&writer, SIZE_FIELD) : NULL;
        size_t start = writer.size;
        shuffle_as(codec->kernels, values, done, count, planes, wide);
        bf_status status =
            bf_put_compressed(compressor_of(codec), (unsigned)codec->settings.value[SHUFFLE_LEVEL], planes,
                              count * value_size(wide), &writer);
        if (status != BF_OK) return status;
        if (size_field) store_le32(size_field, (uint32_t)(writer.size - start));
    }
    return finish_bytes(&writer, size);
}
ENCODER_FOR_BOTH_TYPES(encode, encode_as)

/* Takes the compressed bytes of the next block, and sets *size. Returns NULL if the stream is too short. */
static const uint8_t *take_block(byte_reader *reader, bool is_last, size_t *size) {
    const uint8_t *size_field = take_bytes(reader, is_last ? 0 : SIZE_FIELD);
    if (!size_field) return NULL;
    *size = is_last ? bytes_from(reader, reader->at) : load_le32(size_field);
    return take_bytes(reader, *size);
}

BF_INLINE bf_status decode_as(DECODER_PARAMETERS, bool wide) {
    if (!bf_reserve_buffer(&planes_buffer, max_planes_size(shape))) return BF_NO_MEMORY;
    byte_reader reader = {in, in + size};
    for (size_t done = 0; done < shape.count; done += SHUFFLE_BLOCK) {
        size_t count = MIN(shape.count - done, SHUFFLE_BLOCK), block_size;
        const uint8_t *block = take_block(&reader, done + count == shape.count, &block_size);
        baseline_buffer planes = {planes_buffer.bytes, count * value_size(wide)};
        bf_status status = block ? compressor_of(codec)->decompress(block, block_size, &planes) : BF_CORRUPT;
        if (status != BF_OK) return status;
        if (planes.size != count * value_size(wide)) return BF_CORRUPT;
        unshuffle_as(codec->kernels, planes.bytes, done, count, values, wide);
    }
    return BF_OK;
}
DECODER_FOR_BOTH_TYPES(decode, decode_as)

const bf_method bf_shuffle = {
    .name = "shuffle",
    .summary = "differences, shuffled into planes of bytes, and then zstd or LZ4, as in Blosc",
    .family = FAMILY_BASELINE,
    .accepts_any_order = true,
    .library = library_version,
#if !defined(HAS_ZSTD) && !defined(HAS_LZ4)
    .limit = BUILT_WITHOUT("libzstd and liblz4"),
#elif !defined(HAS_ZSTD)
    .limit = BUILT_WITHOUT("libzstd"),
#elif !defined(HAS_LZ4)
    .limit = BUILT_WITHOUT("liblz4"),
#endif
    .parameters = {{"level", 1, 22, 3, "libzstd's compression level"},
                   {"lz4", 0, 1, 0, "compress with LZ4 in place of zstd, and ignore the level"}},
    .presets = {{.spec = "shuffle", .uses = PRESET_IN_USE, .title = "shuffle with zstd"},
                {.spec = "shuffle:lz4=1",
                 .uses = PRESET_DEFAULT_RUN | PRESET_IN_USE,
                 .title = "shuffle with LZ4"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
