/* lzma: liblzma at the settings of `lzma -9e`.
 *
 * A framed stream is a .lzma file, which `xz --format=lzma -d` reads. A bare one is the range coder's output
 * alone, with no header and no end marker, cut down to the fewest bytes that give the same data when zeros
 * follow them. Its first byte is always 0, and that of a header never is. */
#include <lzma.h>
#include <stdio.h>

#include "codecs/baselines/plain_bytes.h"

/* liblzma keeps its memory from one list to the next, where it fits. */
static _Thread_local lzma_stream encoder = LZMA_STREAM_INIT, decoder = LZMA_STREAM_INIT;

static const char *library(void) {
    static char text[32];
    snprintf(text, sizeof text, "liblzma %s", lzma_version_string());
    return text;
}

/* The preset's 64 MiB would take longer to set up than a short list takes to compress. A power of two keeps
 * the header one that xz recognises. */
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

/* `result` is that of setting the stream up. */
static bf_status code_all(lzma_stream *stream, lzma_ret result, const uint8_t *in, size_t in_size,
                          byte_span *out) {
    stream->next_in = in;
    stream->avail_in = in_size;
    stream->next_out = out->bytes;
    stream->avail_out = out->size;
    while (result == LZMA_OK) result = lzma_code(stream, LZMA_FINISH);
    out->size -= stream->avail_out;
    return result == LZMA_STREAM_END && stream->avail_in > 0 ? BF_CORRUPT : status_of(result);
}

#ifdef LZMA_FILTER_LZMA1EXT
/* The stream is the low end of the coder's last interval, which is at least 2^24 units of its last byte long.
 * So it may be rounded up to end in three zeros. */
static size_t without_ending(uint8_t *stream, size_t size) {
    bool rounds_up = stream[size - 1] || stream[size - 2] || stream[size - 3];
    size -= 3;
    for (size_t at = size; rounds_up && ++stream[--at] == 0;) continue;
    while (size > 1 && stream[size - 1] == 0) size--;
    return size;
}
#endif

static bf_status compress(const bf_codec *codec, const uint8_t *in, size_t in_size, byte_span *out) {
    lzma_options_lzma options = options_for(plain_level(codec), in_size);
#ifdef LZMA_FILTER_LZMA1EXT /* before version 5.4, liblzma cannot leave the end marker out */
    if (is_bare(codec)) {
        const lzma_filter filters[] = {{LZMA_FILTER_LZMA1EXT, &options}, {LZMA_VLI_UNKNOWN, NULL}};
        bf_status status = code_all(&encoder, lzma_raw_encoder(&encoder, filters), in, in_size, out);
        if (status == BF_OK) out->size = without_ending(out->bytes, out->size);
        return status;
    }
#endif
    return code_all(&encoder, lzma_alone_encoder(&encoder, &options), in, in_size, out);
}

static size_t numbers_ended_in(const uint8_t *bytes, size_t size) {
    size_t ends = 0;
    for (size_t i = 0; i < size; i++) ends += bytes[i] < 0x80;
    return ends;
}

/* Nothing marks the end, so it asks each time for the least that can still be missing: a byte for each
 * number. */
static bf_status expand_bare(const bf_codec *codec, size_t numbers, const uint8_t *in, size_t in_size,
                             byte_span *out) {
    static const uint8_t zeros[16];
    lzma_options_lzma options = options_for(plain_level(codec), out->size);
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA1, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    lzma_ret result = lzma_raw_decoder(&decoder, filters);
    decoder.next_in = in;
    decoder.avail_in = in_size;
    size_t size = 0;
    while (numbers > 0) {
        if (result != LZMA_OK || numbers > out->size - size)
            return result == LZMA_MEM_ERROR ? BF_NO_MEMORY : BF_CORRUPT;
        if (decoder.avail_in == 0) {
            decoder.next_in = zeros;
            decoder.avail_in = sizeof zeros;
        }
        decoder.next_out = out->bytes + size;
        decoder.avail_out = numbers;
        result = lzma_code(&decoder, LZMA_RUN);
        size_t added = numbers - decoder.avail_out;
        numbers -= numbers_ended_in(out->bytes + size, added);
        size += added;
    }
    out->size = size;
    return decoder.total_in > in_size && (in_size == 1 || in[in_size - 1] != 0) ? BF_OK : BF_CORRUPT;
}

static bf_status expand(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t in_size,
                        byte_span *out) {
    const uint64_t memory_limit = 80 << 20; /* the largest preset's dictionary, and some */
    if (is_bare(codec) && in_size > 0 && in[0] == 0) return expand_bare(codec, shape.count, in, in_size, out);
    return code_all(&decoder, lzma_alone_decoder(&decoder, memory_limit), in, in_size, out);
}

/* liblzma's own bound is for .xz, which can store a block as it is; .lzma cannot. */
static size_t max_size(const bf_codec *codec, bf_shape shape) {
    size_t plain = bf_plain_max_size(codec, shape);
    return plain + plain / 3 + 128;
}

PLAIN_BYTES_CODEC(compress, expand)

const bf_method bf_lzma = {
    .name = "lzma",
    .summary = "lzma -9e over the values' bytes (liblzma)",
    .family = FAMILY_BASELINE,
    .ends_unmarked = true,
    .library = library,
    .parameters = {{"level", 0, 9, 9, "liblzma's preset, always with its extreme flag"},
                   GAPS_PARAMETER,
                   FRAME_PARAMETER},
    .presets = {{.spec = "lzma:gaps=1",
                 .uses = PRESET_DEFAULT_RUN | PRESET_WELL_KNOWN,
                 .title = "lzma on gaps"}},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
