/* zstd: Yann Collet's Zstandard, from libzstd. baselines.h says which bytes it compresses.
 *
 * A framed stream is one Zstandard frame, which `zstd -d` reads. A bare stream leaves out the headers that
 * the decoder can rebuild from the list's shape and the stream's size. Its first byte says what follows:
 *
 *   RAW_BLOCK or COMPRESSED_BLOCK  the content of the frame's only block, which has this type
 *   SEVERAL_BLOCKS                 the blocks of any other frame, with their headers
 *
 * A frame starts with the byte 0x28, so the first byte also tells a bare stream from a framed one. */
#include "codecs/baselines/baselines.h"

#ifdef HAS_ZSTD
#include <stdio.h>
#include <zstd.h>
#include <zstd_errors.h>

/* See RFC 8878, section 3.1.1. The frame header is that of a frame which does not state its content's size: a
 * magic number of 4 bytes, a byte of flags that are all 0, and a byte whose top 5 bits are the window's log
 * minus MIN_WINDOW_LOG. A block header is, from the lowest bit: 1 bit that marks the last block, 2 bits of
 * type, and 21 bits of size. */
enum {
    FRAME_HEADER_SIZE = 6,
    BLOCK_HEADER_SIZE = 3,
    MAX_BLOCK_SIZE = 1 << 17,
    MIN_WINDOW_LOG = 10,
    MAX_WINDOW_LOG = 27
};
enum { RAW_BLOCK = 0, COMPRESSED_BLOCK = 2, SEVERAL_BLOCKS = 3 };

/* The contexts are created on first use, and kept from one list to the next. */
static _Thread_local ZSTD_CCtx *encoder;
static _Thread_local ZSTD_DCtx *decoder;

static const char *version(void) {
    static char text[32];
    snprintf(text, sizeof text, "libzstd %s", ZSTD_versionString());
    return text;
}

/* Converts what a libzstd function returned to a status. On success the result is a size, which goes to
 * out->size. */
static bf_status status_of(size_t result, baseline_buffer *out) {
    if (!ZSTD_isError(result)) out->size = result;
    switch (ZSTD_getErrorCode(result)) {
    case ZSTD_error_no_error: return BF_OK;
    case ZSTD_error_dstSize_tooSmall: return BF_NO_SPACE;
    case ZSTD_error_memory_allocation: return BF_NO_MEMORY;
    default: return BF_CORRUPT;
    }
}

static bf_status compress_frame(unsigned level, bool states_size, const uint8_t *in, size_t in_size,
                                baseline_buffer *out) {
    if (!encoder && !(encoder = ZSTD_createCCtx())) return BF_NO_MEMORY;
    ZSTD_CCtx_setParameter(encoder, ZSTD_c_compressionLevel, (int)level);
    ZSTD_CCtx_setParameter(encoder, ZSTD_c_contentSizeFlag, states_size);
    return status_of(ZSTD_compress2(encoder, out->bytes, out->size, in, in_size), out);
}

static bf_status compress_usual_frame(unsigned level, const uint8_t *in, size_t in_size,
                                      baseline_buffer *out) {
    return compress_frame(level, true, in, in_size, out);
}

static bf_status decompress_frame(const uint8_t *in, size_t in_size, baseline_buffer *out) {
    if (!decoder && !(decoder = ZSTD_createDCtx())) return BF_NO_MEMORY;
    if (ZSTD_findFrameCompressedSize(in, in_size) != in_size) return BF_CORRUPT;
    bf_status status = status_of(ZSTD_decompressDCtx(decoder, out->bytes, out->size, in, in_size), out);
    return status == BF_NO_SPACE ? BF_CORRUPT : status;
}

const page_compressor bf_zstd_compressor = {version, ZSTD_compressBound, compress_usual_frame,
                                            decompress_frame};

/* Turns a frame into a bare stream in place. The last byte of the dropped headers becomes the first byte. */
static void strip_frame(baseline_buffer *frame) {
    uint64_t block_header = load_le_upto(frame->bytes + FRAME_HEADER_SIZE, BLOCK_HEADER_SIZE),
             type = block_header >> 1 & 3;
    bool is_single_block = block_header & 1 && (type == RAW_BLOCK || type == COMPRESSED_BLOCK);
    size_t dropped = FRAME_HEADER_SIZE + (is_single_block ? BLOCK_HEADER_SIZE : 0) - 1;
    frame->bytes += dropped;
    frame->size -= dropped;
    frame->bytes[0] = is_single_block ? (uint8_t)type : SEVERAL_BLOCKS;
}

/* Rebuilds a frame from a bare stream of at least one byte, and points *stream and *size to the frame, which
 * lasts until the thread's next call. The frame declares a window that covers `max_uncompressed_size`, up to
 * libzstd's default limit. For SEVERAL_BLOCKS, the content overwrites the block header that is written
 * here. */
static bf_status restore_frame(const uint8_t **stream, size_t *size, size_t max_uncompressed_size) {
    static _Thread_local baseline_buffer buffer;
    unsigned type = **stream,
             window_log = MIN(MAX(bitlen(max_uncompressed_size), MIN_WINDOW_LOG), MAX_WINDOW_LOG);
    size_t content = *size - 1,
           headers = FRAME_HEADER_SIZE + (type == SEVERAL_BLOCKS ? 0 : BLOCK_HEADER_SIZE);
    if (type != SEVERAL_BLOCKS && content > MAX_BLOCK_SIZE) return BF_CORRUPT;
    uint8_t *frame = bf_reserve_buffer(&buffer, FRAME_HEADER_SIZE + BLOCK_HEADER_SIZE + content);
    if (!frame) return BF_NO_MEMORY;
    store_le_upto(frame, FRAME_HEADER_SIZE, ZSTD_MAGICNUMBER | (uint64_t)(window_log - MIN_WINDOW_LOG) << 43);
    store_le_upto(frame + FRAME_HEADER_SIZE, BLOCK_HEADER_SIZE, content << 3 | type << 1 | 1);
    memcpy(frame + headers, *stream + 1, content);
    *stream = frame;
    *size = headers + content;
    return BF_OK;
}

static bf_status compress(const bf_codec *codec, const uint8_t *in, size_t in_size, baseline_buffer *out) {
    bf_status status = compress_frame(compressor_level(codec), !writes_bare_streams(codec), in, in_size, out);
    if (status == BF_OK && writes_bare_streams(codec)) strip_frame(out);
    return status;
}

static bf_status decompress(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t in_size,
                            baseline_buffer *out) {
    (void)shape;
    if (writes_bare_streams(codec) && in_size > 0 && in[0] <= SEVERAL_BLOCKS) {
        bf_status status = restore_frame(&in, &in_size, out->size);
        if (status != BF_OK) return status;
    }
    return decompress_frame(in, in_size, out);
}

static const char *library_version(const bf_codec *codec) {
    (void)codec;
    return version();
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return ZSTD_compressBound(bf_uncompressed_max_size(codec, shape));
}

COMPRESSOR_CODEC(compress, decompress)

const bf_method bf_zstd = {
    .name = "zstd",
    .summary = "Zstandard on the values' bytes, by default as zstd -19 (libzstd)",
    .family = FAMILY_BASELINE,
    .library = library_version,
    .parameters = ZSTD_PARAMETERS,
    .presets = ZSTD_PRESETS,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
#endif
