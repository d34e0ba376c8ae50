/* lzma: a .lzma stream at the settings of `lzma -9e`, on liblzma. `xz --format=lzma -d` reads it. */
#include <lzma.h>

#include "codecs/baselines/plain_bytes.h"

/* The preset's 64 MiB would take longer to set up than a short list takes to compress. A power of two keeps
 * the header one that xz recognises. */
static uint32_t dictionary_for(size_t size, uint32_t most) {
    return (uint32_t)MIN(MAX(UINT64_C(1) << bitlen(size - 1), LZMA_DICT_SIZE_MIN), most);
}

static bf_status finish(lzma_stream *stream, lzma_ret result, const uint8_t *in, size_t in_size, uint8_t *out,
                        size_t capacity, size_t *size) {
    stream->next_in = in;
    stream->avail_in = in_size;
    stream->next_out = out;
    stream->avail_out = capacity;
    while (result == LZMA_OK) result = lzma_code(stream, LZMA_FINISH);
    *size = capacity - stream->avail_out;
    bool whole = stream->avail_in == 0;
    lzma_end(stream);
    switch (result) {
    case LZMA_STREAM_END: return whole ? BF_OK : BF_CORRUPT;
    case LZMA_BUF_ERROR: return BF_NO_SPACE;
    case LZMA_MEM_ERROR: return BF_NO_MEMORY;
    default: return BF_CORRUPT;
    }
}

static bf_status compress(const bf_codec *codec, const uint8_t *in, size_t in_size, uint8_t *out,
                          size_t capacity, size_t *size) {
    lzma_options_lzma options;
    if (lzma_lzma_preset(&options, (uint32_t)codec->settings.value[PLAIN_LEVEL] | LZMA_PRESET_EXTREME))
        return BF_BAD_ARGUMENT;
    options.dict_size = dictionary_for(in_size, options.dict_size);
    lzma_stream stream = LZMA_STREAM_INIT;
    return finish(&stream, lzma_alone_encoder(&stream, &options), in, in_size, out, capacity, size);
}

static bf_status expand(const bf_codec *codec, const uint8_t *in, size_t in_size, uint8_t *out,
                        size_t capacity, size_t *size) {
    (void)codec;
    const uint64_t memory_limit = 80 << 20; /* the largest preset's dictionary, and some */
    lzma_stream stream = LZMA_STREAM_INIT;
    return finish(&stream, lzma_alone_decoder(&stream, memory_limit), in, in_size, out, capacity, size);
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
    .parameters = {{"level", 0, 9, 9, "liblzma's preset, always with its extreme flag"}, GAPS_PARAMETER},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
