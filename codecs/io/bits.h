/* A writer and a reader of bit streams. The most significant bit of each byte comes first, and the last byte
 * is padded with zeros. Both move 64 bits to or from memory at a time.
 *
 * Neither stops at the end of its buffer, and neither touches memory beyond it: a full writer only counts the
 * bytes, and a reader sees zeros after the end. A codec's loop therefore needs no bounds check. It calls
 * finish_writing or finish_reading once, and that call reports any overrun. */
#ifndef BITFLOOR_BITS_H
#define BITFLOOR_BITS_H

#include <bitfloor.h>

#include "common/integers.h"

/* A *field* is a number stored in a known number of bits. A *short field* has at most this many, so it fits a
 * 64-bit word together with the bits of an unfinished byte. */
enum { SHORT_FIELD = 56 };

/* ---- Writing ---- */

typedef struct {
    uint8_t *out;
    size_t capacity;
    size_t size;      /* the complete bytes so far, which may exceed the capacity */
    uint64_t pending; /* the low `used` bits are the start of the unfinished byte */
    unsigned used;    /* 0 to 7 between calls */
} bit_writer;

/* Returns a writer at the start of `out`. The writer may change any of the `capacity` bytes, including those
 * after the end of the finished stream. */
BF_INLINE bit_writer start_writing(uint8_t *out, size_t capacity) {
    return (bit_writer){.out = out, .capacity = capacity};
}

/* Implements put_bits. `has_room` says that 8 bytes fit at writer->size, and a caller that has checked the
 * capacity for many fields at once passes a constant true.
 *
 * Fewer than 8 bits are pending between calls, so a short field always fits the word with them. Every call
 * stores the whole word but advances only past the complete bytes, and the next call overwrites the rest. For
 * example, 3 pending bits and a field of 10 advance by one byte and leave 5 bits pending. */
BF_INLINE void put_bits_with(bool has_room, bit_writer *writer, uint64_t value, unsigned length) {
    assert(length <= SHORT_FIELD && value >> length == 0 && writer->used < 8);
    writer->pending = writer->pending << length | value;
    writer->used += length;
    uint64_t word = writer->pending << (-writer->used & 63);
    if (LIKELY(has_room))
        store_be64(writer->out + writer->size, word);
    else if (writer->size < writer->capacity)
        store_le_upto(writer->out + writer->size, writer->capacity - writer->size, __builtin_bswap64(word));
    writer->size += writer->used / 8;
    writer->used %= 8;
}

/* Writes a short field. The value must fit `length` bits. */
BF_INLINE void put_bits(bit_writer *writer, uint64_t value, unsigned length) {
    put_bits_with(writer->size + 8 <= writer->capacity, writer, value, length);
}

/* Writes a field of 0 to 64 bits. The value must fit `length` bits. */
BF_INLINE void put_long_bits(bit_writer *writer, uint64_t value, unsigned length) {
    if (UNLIKELY(length > SHORT_FIELD)) {
        put_bits(writer, value >> 32, length - 32);
        value = low_bits(value, 32);
        length = 32;
    }
    put_bits(writer, value, length);
}

/* Writes a number in unary: `ones` one bits and then a zero bit. */
BF_INLINE void put_unary(bit_writer *writer, uint64_t ones) {
    for (; UNLIKELY(ones >= SHORT_FIELD); ones -= SHORT_FIELD)
        put_bits(writer, top_of(SHORT_FIELD), SHORT_FIELD);
    put_bits(writer, (UINT64_C(2) << ones) - 2, (unsigned)ones + 1);
}

/* Sets *size to the stream's size in bytes. Returns BF_NO_SPACE if the size exceeds the capacity. */
BF_INLINE bf_status finish_writing(const bit_writer *writer, size_t *size) {
    *size = writer->size + (writer->used > 0);
    return *size <= writer->capacity ? BF_OK : BF_NO_SPACE;
}

/* ---- Reading ---- */

/* The reader buffers the next bits of the stream in a *window*. The get_ functions refill the window first.
 * The take_ functions and skip_bits do not, so that one refill can serve several fields. */
typedef struct {
    const uint8_t *in;
    size_t size;
    size_t tail_start; /* loads from this offset on come from `tail`, so that none passes the end of `in` */
    uint64_t tail;     /* the last min(size, 8) bytes, the first of them in the top byte */
    size_t next;       /* the offset of the first byte that `window_bits` does not count */
    uint64_t window;   /* the next bits of the stream, the first of them in the top bit */
    unsigned window_bits; /* the number of bits that may be taken from the window, 0 to 63 */
} bit_reader;

/* Returns a reader at the start of a stream of `size` bytes. */
BF_INLINE bit_reader start_reading(const uint8_t *in, size_t size) {
    size_t tail_start = size > 8 ? size - 8 : 0;
    uint64_t tail = __builtin_bswap64(load_le_upto(in + tail_start, size));
    return (bit_reader){.in = in, .size = size, .tail_start = tail_start, .tail = tail};
}

/* Returns the 8 bytes at any offset as a big-endian word. Bytes after the end of the stream are zeros. */
BF_INLINE uint64_t word_at(const bit_reader *reader, size_t offset) {
    if (LIKELY(offset < reader->tail_start)) return load_be64(reader->in + offset);
    size_t skipped = offset - reader->tail_start;
    return reader->tail << (8 * skipped & 63) & -(uint64_t)(skipped < 8);
}

/* Fills the window to at least SHORT_FIELD bits, without a branch on how full it is.
 *
 * A whole word is or-ed in below the window's bits, but only the whole bytes that fit are counted. For
 * example, a window of 13 bits gains 6 bytes and then has 61 bits, which is 13 | 56. The uncounted bits at
 * the bottom are true bits of the stream, so the next refill ors the same values into them again. The load's
 * address does not depend on the length of the last field, so the CPU can start the load early. */
BF_INLINE void refill(bit_reader *reader) {
    reader->window |= word_at(reader, reader->next) >> reader->window_bits;
    reader->next += (63 - reader->window_bits) / 8;
    reader->window_bits |= SHORT_FIELD;
}

/* Returns the top 0 to 63 bits of a word. Shifting twice keeps a length of 0 well defined. */
BF_INLINE uint64_t first_bits(uint64_t word, unsigned length) {
    return word >> 1 >> (63 - length);
}

/* Returns the number of ones at the top of a word, but at most 63. */
BF_INLINE unsigned leading_ones(uint64_t word) {
    return (unsigned)__builtin_clzll(~word | 1);
}

/* Discards `length` bits, which must already be in the window. */
BF_INLINE void skip_bits(bit_reader *reader, unsigned length) {
    assert(length <= reader->window_bits);
    reader->window <<= length;
    reader->window_bits -= length;
}

/* Reads a field that is already in the window. */
BF_INLINE uint64_t take_bits(bit_reader *reader, unsigned length) {
    uint64_t value = first_bits(reader->window, length);
    skip_bits(reader, length);
    return value;
}

/* Reads a short field. */
BF_INLINE uint64_t get_bits(bit_reader *reader, unsigned length) {
    refill(reader);
    return take_bits(reader, length);
}

/* Reads a field of 0 to 64 bits. */
BF_INLINE uint64_t get_long_bits(bit_reader *reader, unsigned length) {
    if (LIKELY(length <= SHORT_FIELD)) return get_bits(reader, length);
    uint64_t high = get_bits(reader, length - 32);
    return high << 32 | get_bits(reader, 32);
}

/* Reads a run of ones and the zero after it, and returns the number of ones. The zeros after the end of the
 * stream stop the loop on any input. */
BF_INLINE uint64_t get_unary(bit_reader *reader) {
    for (uint64_t ones = 0;; ones += SHORT_FIELD) {
        refill(reader);
        unsigned run = leading_ones(reader->window);
        if (LIKELY(run < SHORT_FIELD)) {
            skip_bits(reader, run + 1);
            return ones + run;
        }
        skip_bits(reader, SHORT_FIELD);
    }
}

/* Returns the reader's position in bits, which may be past the end of a damaged stream. */
BF_INLINE size_t bits_read(const bit_reader *reader) {
    return 8 * reader->next - reader->window_bits;
}

/* Returns the short field at any bit position, and does not move the reader. Such reads do not depend on one
 * another, so the CPU can overlap them. */
BF_INLINE uint64_t bits_at(const bit_reader *reader, size_t position, unsigned length) {
    return first_bits(word_at(reader, position / 8) << position % 8, length);
}

/* Moves the reader to any bit position. */
BF_INLINE void seek_bits(bit_reader *reader, size_t position) {
    reader->next = position / 8;
    reader->window = 0;
    reader->window_bits = 0;
    get_bits(reader, position % 8);
}

/* Returns BF_OK if the bits read so far end in the stream's last byte and the rest of that byte is zeros.
 * Otherwise returns BF_CORRUPT. */
BF_INLINE bf_status finish_reading(bit_reader *reader) {
    if (whole_bytes(bits_read(reader)) != reader->size) return BF_CORRUPT;
    return first_bits(reader->window, reader->window_bits % 8) == 0 ? BF_OK : BF_CORRUPT;
}

#endif
