/* Baselines: other people's formats, as something to measure against. Some wrap another library, and some are
 * written here from a specification. They are linked into the program, because libbitfloor links only the C
 * library.
 *
 * lzma and zstd are general-purpose compressors of bytes, so a list is first turned into its *uncompressed
 * bytes*. By default these are the values, each big-endian in ceil(W / 8) bytes for a width of W, which puts
 * first the bytes that neighbours share. With gaps=1 they are the stream of the varint codec.
 *
 * raw=1 accepts values in any order. Together with gaps=1, the bytes are the differences, the first of them
 * from 0. Each wraps around to a signed number of W bits, and is mapped by ZigZag and written in LEB128. */
#ifndef BITFLOOR_BASELINES_H
#define BITFLOOR_BASELINES_H

#include "codecs/codec.h"
#include "codecs/io/bytes.h"
#include "codecs/io/gaps.h"

extern const bf_method bf_lzma, bf_zstd, bf_roaring, bf_parquet, bf_lucene, bf_prometheus, bf_shuffle;

/* The `limit` of a baseline whose library was missing at build time. */
#define BUILT_WITHOUT(libraries) "bitfloor was built without " libraries

/* The descriptors of zstd and roaring each have two versions, for builds with and without the library. Both
 * versions take their parameters and presets from here. */
#define ZSTD_PARAMETERS                                                                 \
    {                                                                                   \
        {"level", 1, 22, 19, "libzstd's compression level"}, COMPRESSOR_GAPS_PARAMETER, \
            COMPRESSOR_FRAME_PARAMETER, COMPRESSOR_RAW_PARAMETER                        \
    }
#define ZSTD_PRESETS                                                                                        \
    {                                                                                                       \
        {.spec = "zstd:gaps=1", .uses = PRESET_DEFAULT_RUN | PRESET_WELL_KNOWN, .title = "zstd on gaps"}, { \
            .spec = "zstd:gaps=1,raw=1", .uses = PRESET_WELL_KNOWN, .title = "zstd on differences"          \
        }                                                                                                   \
    }
#define ROARING_PRESETS                                                  \
    {                                                                    \
        { .spec = "roaring", .uses = PRESET_WELL_KNOWN | PRESET_IN_USE } \
    }

/* Returns the baselines in turn, and NULL after the last. A baseline whose library is missing from this build
 * is still listed, and reports the lists that need the library as unsupported. */
const bf_method *bf_baseline_at(size_t index);

/* ---- Columns ---- */

/* Returns whether the values suit a codec that accepts any order: they fit the width, and in a strict list no
 * value repeats the one before it. The findings have the values' own type, so that the loops vectorise. */
BF_INLINE bool column_is_valid_as(bf_shape shape, const void *values, bool wide) {
    if (!shape.strict && shape.width == 8 * value_size(wide)) return true;
    uint64_t excess = ~top_of(shape.width), repeat = -(uint64_t)shape.strict,
             faults = value_at(values, 0, wide) & excess;
    uint32_t narrow_faults = (uint32_t)faults;
    for (size_t i = 1; i < shape.count; i++) {
        uint64_t value = value_at(values, i, wide), before = value_at(values, i - 1, wide);
        faults |= (value & excess) | (value == before ? repeat : 0);
        narrow_faults |= ((uint32_t)value & (uint32_t)excess) |
                         ((uint32_t)value == (uint32_t)before ? (uint32_t)repeat : 0);
    }
    return (wide ? faults : narrow_faults) == 0;
}

/* ZigZag maps the signed numbers 0, -1, 1, -2 to 0, 1, 2, 3. */
BF_INLINE uint64_t zigzag(int64_t number) {
    return (uint64_t)number << 1 ^ (uint64_t)(number >> 63);
}

/* Undoes zigzag, and returns the number in two's complement. */
BF_INLINE uint64_t unzigzag(uint64_t mapped) {
    return mapped >> 1 ^ -(mapped & 1);
}

/* ---- Compressing bytes ---- */

typedef struct {
    uint8_t *bytes;
    size_t size;
} baseline_buffer;

/* Grows a buffer to at least `size` bytes, and may discard its content. Returns its bytes, or NULL if there
 * is no memory. Buffers are kept between calls, as a careful user of the library would keep them, so that
 * timings do not include an allocation per list. */
uint8_t *bf_reserve_buffer(baseline_buffer *buffer, size_t size);

/* A library that compresses a *page* of bytes on its own, as the last step of a format. If the library is
 * missing from this build, the version is "" and both directions return BF_UNSUPPORTED. */
typedef struct {
    const char *(*version)(void); /* returns the library's name and version */
    size_t (*max_size)(size_t page_size);
    /* Compresses a page into *out, which has max_size bytes, and sets out->size. */
    bf_status (*compress)(unsigned level, const uint8_t *in, size_t in_size, baseline_buffer *out);
    /* Decompresses a page into *out, and sets out->size. A page that does not fit is BF_CORRUPT. */
    bf_status (*decompress)(const uint8_t *in, size_t in_size, baseline_buffer *out);
} page_compressor;

/* These write a page as one Zstandard frame, and as one LZ4 block. A page for LZ4 must be under 1 GiB. */
extern const page_compressor bf_zstd_compressor, bf_lz4_compressor;

/* Compresses a page and adds the result to a stream. The result does not depend on the writer's capacity. */
bf_status bf_put_compressed(const page_compressor *compressor, unsigned level, const uint8_t *page,
                            size_t page_size, byte_writer *writer);

/* ---- What lzma and zstd share ---- */

/* The indexes of a compressor's parameters. */
enum { COMPRESSOR_LEVEL, COMPRESSOR_GAPS, COMPRESSOR_FRAME, COMPRESSOR_RAW };
#define COMPRESSOR_GAPS_PARAMETER \
    { "gaps", 0, 1, 0, "compress the gaps, coded as varints, in place of the values" }
#define COMPRESSOR_FRAME_PARAMETER \
    { "frame", 0, 1, 0, "with gaps=1, keep the header and end marker for other programs" }
#define COMPRESSOR_RAW_PARAMETER \
    { RAW_PARAMETER_NAME, 0, 1, 0, "accept any order; with gaps=1, compress signed differences" }

/* Returns the value of the parameter `level`. */
static inline uint32_t compressor_level(const bf_codec *codec) {
    return (uint32_t)codec->settings.value[COMPRESSOR_LEVEL];
}

/* Returns whether the codec writes *bare* streams, which have no header, size or end marker. libbitfloor's
 * streams have none either, so sizes compare fairly. Such a codec also reads *framed* streams, which are in
 * the compressor's usual file format. */
static inline bool writes_bare_streams(const bf_codec *codec) {
    return codec->settings.value[COMPRESSOR_GAPS] && !codec->settings.value[COMPRESSOR_FRAME];
}

/* Compresses the whole input into *out, which has the method's max_size bytes. On success it narrows *out to
 * the stream, which need not start at the first byte. */
typedef bf_status byte_compressor(const bf_codec *codec, const uint8_t *in, size_t in_size,
                                  baseline_buffer *out);

/* Decompresses a whole stream into *out, and sets out->size to the size of the result. Returns BF_CORRUPT for
 * damage, and BF_NO_SPACE if the result does not fit. */
typedef bf_status byte_decompressor(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t in_size,
                                    baseline_buffer *out);

/* Returns the most uncompressed bytes that a list of this shape can have. */
size_t bf_uncompressed_max_size(const bf_codec *codec, bf_shape shape);

/* Implements a method's encode: turns the list into bytes and compresses them. */
bf_status bf_compressor_encode(byte_compressor *compress, const bf_codec *codec, bf_shape shape,
                               const void *values, uint8_t *out, size_t capacity, size_t *size);

/* Implements a method's decode: decompresses the stream and turns the bytes into a list. */
bf_status bf_compressor_decode(byte_decompressor *decompress, const bf_codec *codec, bf_shape shape,
                               const uint8_t *in, size_t size, void *values);

/* Defines the static functions encode and decode from a byte_compressor and a byte_decompressor. */
#define COMPRESSOR_CODEC(compress, decompress)                      \
    static bf_status encode(ENCODER_PARAMETERS) {                   \
        return bf_compressor_encode(compress, ENCODER_ARGUMENTS);   \
    }                                                               \
    static bf_status decode(DECODER_PARAMETERS) {                   \
        return bf_compressor_decode(decompress, DECODER_ARGUMENTS); \
    }

#endif
