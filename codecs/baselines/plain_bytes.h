/* Runs a general-purpose compressor over a list. It gets each value big-endian in ceil(W / 8) bytes, which
 * puts the bytes that neighbours share first; or, with gaps=1, varint's stream. */
#ifndef BITFLOOR_PLAIN_BYTES_H
#define BITFLOOR_PLAIN_BYTES_H

#include "codecs/codec.h"

/* The parameters of every such codec, in order. */
enum { PLAIN_LEVEL, PLAIN_GAPS };
#define GAPS_PARAMETER \
    { "gaps", 0, 1, 0, "compress varint's bytes in place of the values" }

/* Compresses or expands the whole input. BF_NO_SPACE where the result passes the capacity. */
typedef bf_status byte_filter(const bf_codec *codec, const uint8_t *in, size_t in_size, uint8_t *out,
                              size_t capacity, size_t *size);

size_t bf_plain_max_size(const bf_codec *codec, bf_shape shape);
bf_status bf_plain_encode(byte_filter *compress, const bf_codec *codec, bf_shape shape, const void *values,
                          uint8_t *out, size_t capacity, size_t *size);
bf_status bf_plain_decode(byte_filter *expand, const bf_codec *codec, bf_shape shape, const uint8_t *in,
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
