/* Byte streams, and LEB128 numbers in them. Like the bit writer, the byte writer goes on counting when it is
 * full. */
#ifndef BITFLOOR_BYTES_H
#define BITFLOOR_BYTES_H

#include <bitfloor.h>

#include "common/integers.h"

typedef struct {
    uint8_t *out;
    size_t capacity, size;
} byte_writer;

BF_INLINE byte_writer start_bytes(uint8_t *out, size_t capacity) {
    return (byte_writer){.out = out, .capacity = capacity};
}

/* The place for the next bytes, or NULL if they do not fit. */
BF_INLINE uint8_t *claim_bytes(byte_writer *writer, size_t size) {
    writer->size += size;
    return LIKELY(writer->size <= writer->capacity) ? writer->out + writer->size - size : NULL;
}

BF_INLINE size_t room_from(const byte_writer *writer, const uint8_t *at) {
    return (size_t)(writer->out + writer->capacity - at);
}

/* The low 0 to 8 bytes of a word. */
BF_INLINE void put_bytes(byte_writer *writer, uint64_t word, size_t size) {
    uint8_t *at = claim_bytes(writer, size);
    if (LIKELY(at)) store_le_upto(at, room_from(writer, at), word);
}

BF_INLINE bf_status finish_bytes(const byte_writer *writer, size_t *size) {
    *size = writer->size;
    return writer->size <= writer->capacity ? BF_OK : BF_NO_SPACE;
}

typedef struct {
    const uint8_t *at, *end;
} byte_reader;

BF_INLINE size_t bytes_from(const byte_reader *reader, const uint8_t *at) {
    return (size_t)(reader->end - at);
}

/* The next bytes, or NULL if there are too few. */
BF_INLINE const uint8_t *take_bytes(byte_reader *reader, size_t size) {
    if (UNLIKELY(size > bytes_from(reader, reader->at))) return NULL;
    reader->at += size;
    return reader->at - size;
}

/* A list of one value needs no length of its own, since the decoder is told the stream's: it is the value's
 * significant bytes, at least one, little-endian. */
BF_INLINE void put_lone_value(byte_writer *writer, uint64_t value) {
    put_bytes(writer, value, whole_bytes(bitlen(value)));
}

BF_INLINE bf_status encode_lone_value(bf_shape shape, const void *values, uint8_t *out, size_t capacity,
                                      size_t *size) {
    byte_writer writer = start_bytes(out, capacity);
    put_lone_value(&writer, value_at(values, 0, is_wide(shape.width)));
    return finish_bytes(&writer, size);
}

BF_INLINE bf_status get_lone_value(bf_shape shape, const uint8_t *in, size_t size, void *values) {
    uint64_t value = load_le_upto(in, size);
    set_value(values, 0, value, is_wide(shape.width));
    return size == whole_bytes(bitlen(value)) && value <= top_of(shape.width) ? BF_OK : BF_CORRUPT;
}

#define CONTINUES UINT64_C(0x8080808080808080)

BF_INLINE size_t leb128_size(uint64_t x) {
    return (bitlen(x) * 37 + 222) >> 8; /* ceil(bitlen / 7) */
}

/* Between a number of up to 28 bits and its groups of 7, one in each byte. */
BF_INLINE uint32_t spread_groups(uint32_t x) {
    x = (x & 0x3FFF) | (x & 0xFFFC000) << 2;
    return x + (x & 0x3F803F80);
}

BF_INLINE uint32_t join_groups(uint32_t groups) {
    groups = (groups & 0x007F007F) | (groups & 0x7F007F00) >> 1;
    return (groups & 0x3FFF) | groups >> 16 << 14;
}

BF_INLINE void put_leb128(byte_writer *writer, uint64_t x) {
    for (; UNLIKELY(x >> 28); x >>= 28)
        put_bytes(writer, spread_groups((uint32_t)x) | (uint32_t)CONTINUES, 4);
    size_t size = leb128_size(x);
    put_bytes(writer, spread_groups((uint32_t)x) | UINT64_C(0x808080) >> (32 - 8 * size), size);
}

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
