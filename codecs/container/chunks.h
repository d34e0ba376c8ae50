/* Encodes and decodes one chunk of a .bf file: up to 2^20 consecutive values of a list.
 *
 * The codec sees unsigned *keys*. An integer's key is the integer, with 2^(width-1) added if it is signed. A
 * hash's key is its first 64 bits. The hash's other bytes are its *tail*, which is stored uncompressed.
 *
 *   base    in every chunk but a list's first: the chunk's first key, in LEB128
 *   stream  the codec's stream of the keys, each less the base
 *   tails   for hashes
 *
 * Without the base, most codecs would pay in every chunk for the unused range below its first key. The
 * chunks of a column have no base, because a column's first key need not be its least. */
#ifndef BITFLOOR_CHUNKS_H
#define BITFLOOR_CHUNKS_H

#include "codecs/lists.h"

/* Returns the shape of a chunk's keys. Distinct hashes may have equal keys. */
BF_INLINE bf_shape shape_of_keys(bf_kind kind, size_t count) {
    return (bf_shape){count, MIN(kind.width, 64), kind.strict && !kind_is_hash(kind)};
}

/* ---- Buffers ---- */

/* A growing array of bytes. All zeros is an empty one. Its owner frees `bytes`. */
typedef struct {
    uint8_t *bytes;
    size_t size, capacity;
} bf_buffer;

/* Makes room for `extra` bytes after the buffer's size, and returns their address. Returns NULL, and leaves
 * the buffer unchanged, if there is no memory. */
uint8_t *bf_buffer_reserve(bf_buffer *buffer, size_t extra);

/* ---- Encoding ---- */

/* Returns a capacity that is enough for any chunk of exactly `count` values. It is no bound for shorter
 * chunks: if a strict kind has fewer than `count` distinct values, the result leaves no room for a stream. */
size_t bf_max_chunk_size(const bf_codec *codec, bf_kind kind, size_t count);

/* Encodes `count` valid values, which must have their offset added if they are signed. `keys` is scratch
 * memory for `count` keys, and may be the same array as integer `values`. Returns BF_NO_SPACE if the chunk
 * needs more than `capacity` bytes. On failure *size is 0. */
bf_status bf_encode_chunk(const bf_codec *codec, bf_kind kind, const void *values, size_t count,
                          bool has_base, void *keys, uint8_t *out, size_t capacity, size_t *size);

/* The memory with which one thread encodes chunks. All zeros is a valid start. */
typedef struct {
    bf_buffer keys;
    bf_buffer out; /* the encoded chunks, one after another */
} chunk_encoder;

/* Checks a chunk as the caller gave it, encodes it, and appends it to encoder->out. `offset` is what must be
 * added to the values to make them unsigned. `previous` is the value before the chunk, or NULL in a list's
 * first chunk. The index in a failure is relative to the chunk. */
bf_failure bf_append_chunk(chunk_encoder *encoder, const bf_codec *codec, bf_kind kind, uint64_t offset,
                           const void *previous, const void *values, size_t count);

/* Does the same for a chunk of a column. */
bf_failure bf_append_column_chunk(chunk_encoder *encoder, const bf_codec *codec, bf_kind kind,
                                  uint64_t offset, const void *values, size_t count);

/* Applies one of those two functions to `count` values of one of the lists, from index `first` of that list.
 * A failure gives the list and the index within it. */
bf_failure bf_append_chunk_of(chunk_encoder *encoder, const bf_codec *codec, const bf_lists *lists,
                              size_t list, size_t first, size_t count);

/* Frees an encoder's buffers. */
void bf_free_chunk_encoder(chunk_encoder *encoder);

/* ---- Decoding ---- */

typedef struct {
    uint64_t base;
    bf_shape shape;        /* of the keys */
    const uint8_t *stream; /* the tails follow the stream */
    size_t stream_size;
} stored_chunk;

/* Finds the parts of an encoded chunk of `count` values. Returns false if the chunk is damaged. */
bool bf_open_chunk(bf_kind kind, size_t count, bool has_base, const uint8_t *in, size_t size,
                   stored_chunk *chunk);

/* Decodes a chunk into values of the caller's type, so signed values get their sign back. A value that is
 * wider than the kind gives BF_CORRUPT. */
bf_status bf_decode_chunk(const bf_codec *codec, bf_kind kind, const stored_chunk *chunk, void *values);

/* Turns decoded keys into values, in place: adds `base` to each and subtracts `offset`. The base must fit the
 * shape's width. Returns false if some key plus the base does not fit it, which is damage. */
bool bf_restore_values(const bf_kernels *kernels, bf_shape shape, uint64_t base, uint64_t offset, void *keys);

#endif
