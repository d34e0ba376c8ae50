/* zstd: Zstandard, on libzstd.
 *
 * A framed stream is one frame, which `zstd -d` reads. A bare one leaves out what the shape and the stream's
 * size already tell. It is a byte and then, for a frame of one raw or compressed block, that block's content;
 * for any other, the blocks as they are. The byte is the block's type, or SEVERAL_BLOCKS, and never a frame's
 * first. */
#include "codecs/baselines/baselines.h"
#include "codecs/baselines/plain_bytes.h"

#ifdef HAS_ZSTD
#include <stdio.h>
#include <zstd.h>
#include <zstd_errors.h>

/* RFC 8878, section 3.1.1. The header is that of a frame which does not state its content's size. */
enum {
    FRAME_HEADER = 6,
    BLOCK_HEADER = 3,
    LARGEST_BLOCK = 1 << 17,
    LEAST_WINDOW_LOG = 10,
    MOST_WINDOW_LOG = 27
};
enum { RAW_BLOCK = 0, COMPRESSED_BLOCK = 2, SEVERAL_BLOCKS = 3 };

/* Made on first use, and kept from one list to the next. */
static _Thread_local ZSTD_CCtx *encoder;
static _Thread_local ZSTD_DCtx *decoder;

static const char *library(void) {
    static char text[32];
    snprintf(text, sizeof text, "libzstd %s", ZSTD_versionString());
    return text;
}

static bf_status take_result(size_t result, byte_span *out) {
    if (!ZSTD_isError(result)) out->size = result;
    switch (ZSTD_getErrorCode(result)) {
    case ZSTD_error_no_error: return BF_OK;
    case ZSTD_error_dstSize_tooSmall: return BF_NO_SPACE;
    case ZSTD_error_memory_allocation: return BF_NO_MEMORY;
    default: return BF_CORRUPT;
    }
}

static void take_frame_off(byte_span *frame) {
    uint64_t block = load_le_upto(frame->bytes + FRAME_HEADER, BLOCK_HEADER), type = block >> 1 & 3;
    bool is_alone = block & 1 && (type == RAW_BLOCK || type == COMPRESSED_BLOCK);
    size_t dropped = FRAME_HEADER + (is_alone ? BLOCK_HEADER : 0) - 1;
    frame->bytes += dropped;
    frame->size -= dropped;
    frame->bytes[0] = is_alone ? (uint8_t)type : SEVERAL_BLOCKS;
}

static bf_status put_frame_on(const uint8_t **stream, size_t *size, size_t most_content) {
    static _Thread_local byte_span kept;
    unsigned type = **stream, window_log = MIN(MAX(bitlen(most_content), LEAST_WINDOW_LOG), MOST_WINDOW_LOG);
    size_t content = *size - 1, headers = FRAME_HEADER + (type == SEVERAL_BLOCKS ? 0 : BLOCK_HEADER);
    if (type != SEVERAL_BLOCKS && content > LARGEST_BLOCK) return BF_CORRUPT;
    uint8_t *frame = bf_reserve(&kept, FRAME_HEADER + BLOCK_HEADER + content);
    if (!frame) return BF_NO_MEMORY;
    store_le_upto(frame, FRAME_HEADER, ZSTD_MAGICNUMBER | (uint64_t)(window_log - LEAST_WINDOW_LOG) << 43);
    store_le_upto(frame + FRAME_HEADER, BLOCK_HEADER, content << 3 | type << 1 | 1);
    memcpy(frame + headers, *stream + 1, content);
    *stream = frame;
    *size = headers + content;
    return BF_OK;
}

static bf_status compress(const bf_codec *codec, const uint8_t *in, size_t in_size, byte_span *out) {
    if (!encoder && !(encoder = ZSTD_createCCtx())) return BF_NO_MEMORY;
    ZSTD_CCtx_setParameter(encoder, ZSTD_c_compressionLevel, (int)plain_level(codec));
    ZSTD_CCtx_setParameter(encoder, ZSTD_c_contentSizeFlag, !is_bare(codec));
    bf_status status = take_result(ZSTD_compress2(encoder, out->bytes, out->size, in, in_size), out);
    if (status == BF_OK && is_bare(codec)) take_frame_off(out);
    return status;
}

static bf_status expand(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t in_size,
                        byte_span *out) {
    (void)shape;
    if (!decoder && !(decoder = ZSTD_createDCtx())) return BF_NO_MEMORY;
    if (is_bare(codec) && in_size > 0 && in[0] <= SEVERAL_BLOCKS) {
        bf_status status = put_frame_on(&in, &in_size, out->size);
        if (status != BF_OK) return status;
    }
    if (ZSTD_findFrameCompressedSize(in, in_size) != in_size) return BF_CORRUPT;
    return take_result(ZSTD_decompressDCtx(decoder, out->bytes, out->size, in, in_size), out);
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return ZSTD_compressBound(bf_plain_max_size(codec, shape));
}

PLAIN_BYTES_CODEC(compress, expand)

const bf_method bf_zstd = {
    .name = "zstd",
    .summary = "zstd -19 over the values' bytes (libzstd)",
    .family = FAMILY_BASELINE,
    .library = library,
    .parameters = ZSTD_PARAMETERS,
    .presets = ZSTD_PRESETS,
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
#endif
