/* zstd: one Zstandard frame, on libzstd. `zstd -d` reads it. */
#include <stdlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "codecs/baselines/plain_bytes.h"

static bf_status status_of(size_t result) {
    switch (ZSTD_getErrorCode(result)) {
    case ZSTD_error_no_error: return BF_OK;
    case ZSTD_error_dstSize_tooSmall: return BF_NO_SPACE;
    case ZSTD_error_memory_allocation: return BF_NO_MEMORY;
    default: return BF_CORRUPT;
    }
}

/* libzstd wants more room than it uses, and may code differently when it has less. So a tight buffer gets a
 * copy. */
static bf_status compress(const bf_codec *codec, const uint8_t *in, size_t in_size, uint8_t *out,
                          size_t capacity, size_t *size) {
    size_t bound = ZSTD_compressBound(in_size);
    uint8_t *roomy = capacity >= bound ? out : malloc(bound);
    if (!roomy) return BF_NO_MEMORY;
    *size = ZSTD_compress(roomy, bound, in, in_size, (int)codec->settings.value[PLAIN_LEVEL]);
    bf_status status = ZSTD_isError(*size) ? status_of(*size) : *size > capacity ? BF_NO_SPACE : BF_OK;
    if (roomy == out) return status;
    if (status == BF_OK) memcpy(out, roomy, *size);
    free(roomy);
    return status;
}

static bf_status expand(const bf_codec *codec, const uint8_t *in, size_t in_size, uint8_t *out,
                        size_t capacity, size_t *size) {
    (void)codec;
    if (ZSTD_findFrameCompressedSize(in, in_size) != in_size) return BF_CORRUPT;
    return status_of(*size = ZSTD_decompress(out, capacity, in, in_size));
}

static size_t max_size(const bf_codec *codec, bf_shape shape) {
    return ZSTD_compressBound(bf_plain_max_size(codec, shape));
}

PLAIN_BYTES_CODEC(compress, expand)

const bf_method bf_zstd = {
    .name = "zstd",
    .summary = "zstd -19 over the values' bytes (libzstd)",
    .family = FAMILY_BASELINE,
    .parameters = {{"level", 1, 22, 19, "libzstd's level"}, GAPS_PARAMETER},
    .max_size = max_size,
    .encode = encode,
    .decode = decode,
};
