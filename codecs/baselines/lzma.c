/* lzma: Igor Pavlov's LZMA, from liblzma, by default at the settings of `lzma -9e`. baselines.h says which
 * bytes it compresses.
 *
 * A framed stream is a .lzma file, which `xz --format=lzma -d` reads. A bare stream is only the range coder's
 * output, with no header and no end marker. The decoder appends zeros to a bare stream, so the encoder trims
 * the stream to as few bytes as it can. The first byte tells the two kinds apart: the range coder's is always
 * 0, and that of a header written here never is. */
#include <lzma.h>
#include <stdio.h>

#include "codecs/baselines/baselines.h"

/* The coders are kept from one list to the next, so that liblzma can reuse their memory. */
static _Thread_local lzma_stream encoder = LZMA_STREAM_INIT, decoder = LZMA_STREAM_INIT;

static const char *library_version(const bf_codec *codec) {
    (void)codec;
    static char text[32];
    snprintf(text, sizeof text, "liblzma %s", lzma_version_string());
    return text;
}

/* Returns the options of a level, with the dictionary shrunk to fit `size` bytes. Setting up the 64 MiB of
 * level 9 would take longer than compressing a short list. The dictionary's size stays a power of two, so
 * that xz recognises the header. */
static lzma_options_lzma options_for(uint32_t level, size_t size) {
    lzma_options_lzma options = {0};
    lzma_lzma_preset(&options, level | LZMA_PRESET_EXTREME);
    options.dict_size =
        (uint32_t)MIN(MAX(UINT64_C(1) << bitlen(size - 1), LZMA_DICT_SIZE_MIN), options.dict_size);
    return options;
}

static bf_status status_of(lzma_ret result) {
    switch (result) {
    case LZMA_OK:
    case LZMA_STREAM_END: return BF_OK;
    case LZMA_BUF_ERROR: return BF_NO_SPACE;
    case LZMA_MEM_ERROR: return BF_NO_MEMORY;
    default: return BF_CORRUPT;
    }
}

/* Runs an encoder or a decoder over the whole input, and sets out->size to the bytes produced. `result` is
 * what the call that set up the coder returned. Input after the end of a stream counts as damage. */
static bf_status run_coder(lzma_stream *stream, lzma_ret result, const uint8_t *in, size_t in_size,
                           baseline_buffer *out) {
    stream->next_in = in;
    stream->avail_in = in_size;
    stream->next_out = out->bytes;
    stream->avail_out = out->size;
    while (result == LZMA_OK) result = lzma_code(stream, LZMA_FINISH);
    out->size -= stream->avail_out;
    return result == LZMA_STREAM_END && stream->avail_in > 0 ? BF_CORRUPT : status_of(result);
}

#ifdef LZMA_FILTER_LZMA1EXT
/* Shortens a bare stream in place, and returns its new size.
 *
 * Read as one big-endian number, the stream is the low end of the range coder's last interval, and any number
 * in the interval decodes to the same data. The interval is at least 2^24 long, so rounding the stream up to
 * a multiple of 2^24 stays inside it. Trailing zeros are then dropped: 00 41 7F 12 34 56 becomes 00 41 80. */
static size_t trim_ending(uint8_t *stream, size_t size) {
    bool rounds_up = stream[size - 1] || stream[size - 2] || stream[size - 3];
    size -= 3;
    for (size_t at = size; rounds_up && ++stream[--at] == 0;) continue;
    while (size > 1 && stream[size - 1] == 0) size--;
    return size;
}
#endif

static bf_status compress(const bf_codec *codec, const uint8_t *in, size_t in_size, baseline_buffer *out) {
    lzma_options_lzma options = options_for(compressor_level(codec), in_size);
#ifdef LZMA_FILTER_LZMA1EXT /* before version 5.4, liblzma cannot leave the end marker out */
    if (writes_bare_streams(codec)) {
        const lzma_filter filters[] = {{LZMA_FILTER_LZMA1EXT, &options}, {LZMA_VLI_UNKNOWN, NULL}};
        bf_status status = run_coder(&encoder, lzma_raw_encoder(&encoder, filters), in, in_size, out);
        if (status == BF_OK) out->size = trim_ending(out->bytes, out->size);
        return status;
    }
#endif
    return run_coder(&encoder, lzma_alone_encoder(&encoder, &options), in, in_size, out);
}

/* Returns the number of bytes that end a LEB128 number. */
static size_t count_varint_ends(const uint8_t *bytes, size_t size) {
    size_t ends = 0;
    for (size_t i = 0; i < size; i++) ends += bytes[i] < 0x80;
    return ends;
}

/* Decompresses a bare stream, whose content is `missing_varints` numbers in LEB128.
 *
 * Neither an end marker nor the content's size is stored, and decoding past the end would produce garbage.
 * Every missing number needs at least one more byte, so each round asks liblzma for exactly that many bytes,
 * and counts the numbers that they complete. Zeros follow the input. At the end, a stream is damaged if the
 * decoder did not reach those zeros, or if the stream has a trailing zero that the encoder would have
 * trimmed. */
static bf_status decompress_bare(const bf_codec *codec, size_t missing_varints, const uint8_t *in,
                                 size_t in_size, baseline_buffer *out) {
    static const uint8_t zeros[16];
    lzma_options_lzma options = options_for(compressor_level(codec), out->size);
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA1, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    lzma_ret result = lzma_raw_decoder(&decoder, filters);
    decoder.next_in = in;
    decoder.avail_in = in_size;
    size_t size = 0;
    while (missing_varints > 0) {
        if (result != LZMA_OK || missing_varints > out->size - size)
            return result == LZMA_MEM_ERROR ? BF_NO_MEMORY : BF_CORRUPT;
        if (decoder.avail_in == 0) {
            decoder.next_in = zeros;
            decoder.avail_in = sizeof zeros;
        }
        decoder.next_out = out->bytes + size;
        decoder.avail_out = missing_varints;
        result = lzma_code(&decoder, LZMA_RUN);
        size_t added = missing_varints - decoder.avail_out;
        missing_varints -= count_varint_ends(out->bytes + size, added);
        size += added;
    }
    out->size = size;
    return decoder.total_in > in_size && (in_size == 1 || in[in_size - 1] != 0) ? BF_OK : BF_CORRUPT;
}

static bf_status decompress(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t in_size,
                            baseline_buffer *out) {
    const uint64_t memory_limit = 80 << 20; /* the largest dictionary, of 64 MiB, and a margin */
    if (writes_bare_streams(codec) && in_size > 0 && in[0] == 0)
        return decompress_bare(codec, shape.count, in, in_size, out);
    return run_coder(&decoder, lzma_alone_decoder(&decoder, memory_limit), in, in_size, out);
}

/* liblzma's own bound is for .xz, which can store incompressible data unchanged. The .lzma format cannot, so
 * this bound allows the data to grow by a third. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    size_t uncompressed = bf_uncompressed_max_size(codec, shape);
    return uncompressed + uncompressed / 3 + 128;
}

COMPRESSOR_CODEC(compress, decompress)

const bf_method bf_lzma = {
    .name = "lzma",
    .summary = "LZMA on the values' bytes, by default as lzma -9e (liblzma)",
    .family = FAMILY_BASELINE,
    .ends_unmarked = true,
    .library = library_version,
    .parameters = {{"level", 0, 9, 9, "liblzma's compression level, always in its extreme variant"},
                   COMPRESSOR_GAPS_PARAMETER,
                   COMPRESSOR_FRAME_PARAMETER,
                   COMPRESSOR_RAW_PARAMETER},
    .presets = {{.spec = "lzma:gaps=1",
                 .uses = PRESET_DEFAULT_RUN | PRESET_WELL_KNOWN,
                 .title = "lzma on gaps"},
                {.spec = "lzma:gaps=1,raw=1", .uses = PRESET_WELL_KNOWN, .title = "lzma on differences"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
