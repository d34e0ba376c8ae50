/* A writer and a reader of byte streams, and two ways to store a number in them: as a lone value and in
 * LEB128.
 *
 * A full writer writes nothing more but keeps counting, so an encoder checks for space only once, with
 * finish_bytes. The reader reports the end of its stream at each call. */
#ifndef BITFLOOR_BYTES_H
#define BITFLOOR_BYTES_H

#include <bitfloor.h>

#include "common/integers.h"

/* ---- Writing ---- */

typedef struct {
    uint8_t *out;
    size_t capacity;
    size_t size; /* the bytes so far, which may exceed the capacity */
} byte_writer;

/* Returns a writer at the start of `out`. The writer may change any of the `capacity` bytes, including those
 * after the end of the finished stream. */
BF_INLINE byte_writer start_bytes(uint8_t *out, size_t capacity) {
    return (byte_writer){.out = out, .capacity = capacity};
}

/* Adds `size` bytes to the stream. Returns their address for the caller to fill, or NULL if they do not
 * fit. */
BF_INLINE uint8_t *claim_bytes(byte_writer *writer, size_t size) {
    writer->size += size;
    return LIKELY(writer->size <= writer->capacity) ? writer->out + writer->size - size : NULL;
}

/* Returns the number of bytes from `at`, an address in the writer's buffer, to the buffer's end. */
BF_INLINE size_t room_from(const byte_writer *writer, const uint8_t *at) {
    return (size_t)(writer->out + writer->capacity - at);
}

/* Writes the low 0 to 8 bytes of a word, little-endian. Where there is room it stores all 8, and later writes
 * overwrite the surplus. */
BF_INLINE void put_bytes(byte_writer *writer, uint64_t word, size_t size) {
    assert(size <= sizeof word);
    uint8_t *at = claim_bytes(writer, size);
    if (LIKELY(at)) store_le_upto(at, room_from(writer, at), word);
}

/* Sets *size to the stream's size. Returns BF_NO_SPACE if the size exceeds the capacity. */
BF_INLINE bf_status finish_bytes(const byte_writer *writer, size_t *size) {
    *size = writer->size;
    return writer->size <= writer->capacity ? BF_OK : BF_NO_SPACE;
}

/* ---- Reading ---- */

typedef struct {
    const uint8_t *at; /* the next byte; never past `end` */
    const uint8_t *end;
} byte_reader;

/* Returns the number of bytes from `at`, an address in the reader's stream, to the stream's end. */
BF_INLINE size_t bytes_from(const byte_reader *reader, const uint8_t *at) {
    return (size_t)(reader->end - at);
}

/* Advances by `size` bytes and returns their address. If fewer remain, returns NULL and does not advance. */
BF_INLINE const uint8_t *take_bytes(byte_reader *reader, size_t size) {
    if (UNLIKELY(size > bytes_from(reader, reader->at))) return NULL;
    reader->at += size;
    return reader->at - size;
}

/* ---- Lists of one value ---- */

/* Writes a *lone value*, the whole stream of a list of one value: its significant bytes, at least one,
 * little-endian. For example, 300 is 2C 01. No length is stored, because a decoder is told the stream's
 * size. */
BF_INLINE void put_lone_value(byte_writer *writer, uint64_t value) {
    put_bytes(writer, value, whole_bytes(bitlen(value)));
}

/* Encodes a list of one value as a lone value. The caller must have checked that the value fits the width.
 * Returns BF_OK or BF_NO_SPACE. */
BF_INLINE bf_status encode_lone_value(bf_shape shape, const void *values, uint8_t *out, size_t capacity,
                                      size_t *size) {
    byte_writer writer = start_bytes(out, capacity);
    put_lone_value(&writer, value_at(values, 0, is_wide(shape.width)));
    return finish_bytes(&writer, size);
}

/* Decodes a whole stream as a lone value. Returns BF_CORRUPT if the value exceeds the width or the stream is
 * not exactly its significant bytes. */
BF_INLINE bf_status get_lone_value(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    uint64_t value = load_le_upto(in, size);
    set_value(values, 0, value, is_wide(shape.width));
    return size == whole_bytes(bitlen(value)) && value <= top_of(shape.width) ? BF_OK : BF_CORRUPT;
}

/* ---- LEB128 ---- */

/* LEB128 stores a number in groups of 7 bits, one per byte, the lowest first. The top bit of a byte is the
 * *continuation bit*, and is set in every byte but the last. For example, 300 is AC 02. This mask has the
 * continuation bits of 8 bytes. */
#define CONTINUES UINT64_C(0x8080808080808080)

/* Returns the size of x in LEB128, which is 1 to 10 bytes. */
BF_INLINE size_t leb128_size(uint64_t x) {
    return (bitlen(x) * 37 + 222) >> 8; /* ceil(bitlen / 7), as 37 / 256 is about 1 / 7 */
}

/* Returns the low 28 bits of x as four groups of 7, one per byte, with no continuation bits. It splits x into
 * two halves of 14 bits, and then moves the upper group of each half up one bit by adding the group to
 * itself. */
BF_INLINE uint32_t spread_groups(uint32_t x) {
    x = (x & 0x3FFF) | (x & 0xFFFC000) << 2;
    return x + (x & 0x3F803F80);
}

/* Returns the 28-bit number whose groups are in these four bytes, and ignores their continuation bits. */
BF_INLINE uint32_t join_groups(uint32_t groups) {
    groups = (groups & 0x007F007F) | (groups & 0x7F007F00) >> 1;
    return (groups & 0x3FFF) | groups >> 16 << 14;
}

/* Writes a number in LEB128, four bytes at a time. */
BF_INLINE void put_leb128(byte_writer *writer, uint64_t x) {
    for (; UNLIKELY(x >> 28); x >>= 28)
        put_bytes(writer, spread_groups((uint32_t)x) | (uint32_t)CONTINUES, 4);
    size_t size = leb128_size(x);
    put_bytes(writer, spread_groups((uint32_t)x) | UINT64_C(0x808080) >> (32 - 8 * size), size);
}

/* Reads a number in LEB128, four bytes at a time. Returns false if the stream ends within the number, or if
 * the number exceeds 64 bits or 12 bytes.
 *
 * `ends` marks the bytes without a continuation bit. The lowest mark is the number's last byte, and ends ^
 * (ends - 1) keeps the bits up to that mark, or all bits if there is no mark. */
BF_INLINE bool get_leb128(byte_reader *reader, uint64_t *x) {
    *x = 0;
    for (unsigned shift = 0; shift < 64; shift += 28) {
        uint32_t word = (uint32_t)load_le_upto(reader->at, bytes_from(reader, reader->at)),
                 ends = ~word & (uint32_t)CONTINUES;
        uint64_t part = join_groups(word & (ends ^ (ends - 1)));
        if (!take_bytes(reader, LIKELY(ends) ? (unsigned)__builtin_ctz(ends) / 8 + 1 : 4) ||
            part << shift >> shift != part)
            return false;
        *x |= part << shift;
        if (LIKELY(ends)) return true;
    }
    return false;
}

#endif
