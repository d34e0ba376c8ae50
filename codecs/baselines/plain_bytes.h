/* Runs a general-purpose compressor over a list. It gets each value big-endian in ceil(W / 8) bytes, which
 * puts the bytes that neighbours share first; or, with gaps=1, varint's stream. */
#ifndef BITFLOOR_PLAIN_BYTES_H
#define BITFLOOR_PLAIN_BYTES_H

#include "codecs/codec.h"

/* The parameters of every such codec, in order. */
enum { PLAIN_LEVEL, PLAIN_GAPS, PLAIN_FRAME };
#define GAPS_PARAMETER \
    { "gaps", 0, 1, 0, "compress varint's bytes in place of the values" }
#define FRAME_PARAMETER \
    { "frame", 0, 1, 0, "with gaps=1, keep the header and ending that other programs need" }
#define ZSTD_PARAMETERS \
    { {"level", 1, 22, 19, "libzstd's level"}, GAPS_PARAMETER, FRAME_PARAMETER }

static inline uint32_t plain_level(const bf_codec *codec) {
    return (uint32_t)codec->settings.value[PLAIN_LEVEL];
}

/* Whether it writes no header, size or end marker, as no codec of the library does. It reads both kinds. */
static inline bool is_bare(const bf_codec *codec) {
    return codec->settings.value[PLAIN_GAPS] && !codec->settings.value[PLAIN_FRAME];
}

typedef struct {
    uint8_t *bytes;
    size_t size;
} byte_span;

/* At least this much of a buffer that is kept between calls, as a careful user would keep it. NULL if there
 * is no memory. */
uint8_t *bf_reserve(byte_span *kept, size_t size);

/* Each turns the whole input into bytes within *out, and narrows *out to them. A compressor gets max_size. */
typedef bf_status compressor(const bf_codec *codec, const uint8_t *in, size_t in_size, byte_span *out);
typedef bf_status expander(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t in_size,
                           byte_span *out);

size_t bf_plain_max_size(const bf_codec *codec, bf_shape shape);
bf_status bf_plain_encode(compressor *compress, const bf_codec *codec, bf_shape shape, const void *values,
                          uint8_t *out, size_t capacity, size_t *size);
bf_status bf_plain_decode(expander *expand, const bf_codec *codec, bf_shape shape, const uint8_t *in,
                          size_t size, void *values);

/* Defines a method's encode and decode. */
#define PLAIN_BYTES_CODEC(compress, expand)                                                          \
    static bf_status encode(const bf_codec *codec, bf_shape shape, const void *values, uint8_t *out, \
                            size_t capacity, size_t *size) {                                         \
        return bf_plain_encode(compress, codec, shape, values, out, capacity, size);                 \
    }                                                                                                \
    static bf_status decode(const bf_codec *codec, bf_shape shape, const uint8_t *in, size_t size,   \
                            void *values) {                                                          \
        return bf_plain_decode(expand, codec, shape, in, size, values);                              \
    }

#endif
