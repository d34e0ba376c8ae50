/* Bit streams, most significant bit first, moved 64 bits at a time.
 *
 * Neither side stops at the end of its buffer: the writer goes on counting and the reader sees zeros. So a
 * codec's loop needs no check, and finish_writing or finish_reading gives the verdict. */
#ifndef BITFLOOR_BITS_H
#define BITFLOOR_BITS_H

#include <bitfloor.h>

#include "common/integers.h"

/* The most that put_bits and get_bits move at once. */
enum { SHORT_FIELD = 56 };

typedef struct {
    uint8_t *out;
    size_t capacity;
    size_t size;      /* whole bytes so far */
    uint64_t pending; /* its low `used` bits begin the next byte */
    unsigned used;
} bit_writer;

BF_INLINE bit_writer start_writing(uint8_t *out, size_t capacity) {
    return (bit_writer){.out = out, .capacity = capacity};
}

/* Fewer than 8 bits are pending between calls, so a short field always fits the word. The whole word is
 * stored each time, and the next call overwrites its unfinished end. */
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

BF_INLINE void put_bits(bit_writer *writer, uint64_t value, unsigned length) {
    put_bits_with(writer->size + 8 <= writer->capacity, writer, value, length);
}

/* The same for a length of 0 to 64. */
BF_INLINE void put_long_bits(bit_writer *writer, uint64_t value, unsigned length) {
    if (UNLIKELY(length > SHORT_FIELD)) {
        put_bits(writer, value >> 32, length - 32);
        value = low_bits(value, 32);
        length = 32;
    }
    put_bits(writer, value, length);
}

/* That many ones, then a zero. */
BF_INLINE void put_unary(bit_writer *writer, uint64_t ones) {
    for (; UNLIKELY(ones >= SHORT_FIELD); ones -= SHORT_FIELD)
        put_bits(writer, top_of(SHORT_FIELD), SHORT_FIELD);
    put_bits(writer, (UINT64_C(2) << ones) - 2, (unsigned)ones + 1);
}

BF_INLINE bf_status finish_writing(const bit_writer *writer, size_t *size) {
    *size = writer->size + (writer->used > 0);
    return *size <= writer->capacity ? BF_OK : BF_NO_SPACE;
}

typedef struct {
    const uint8_t *in;
    size_t size;
    size_t tail_start; /* loads from here on come from `tail`, a copy of the last bytes */
    uint64_t tail;
    size_t next;     /* the first byte not counted in `held` */
    uint64_t window; /* its top `held` bits come next */
    unsigned held;
} bit_reader;

BF_INLINE bit_reader start_reading(const uint8_t *in, size_t size) {
    size_t tail_start = size > 8 ? size - 8 : 0;
    uint64_t tail = __builtin_bswap64(load_le_upto(in + tail_start, size));
    return (bit_reader){.in = in, .size = size, .tail_start = tail_start, .tail = tail};
}

BF_INLINE uint64_t word_at(const bit_reader *reader, size_t offset) {
    if (LIKELY(offset < reader->tail_start)) return load_be64(reader->in + offset);
    size_t skipped = offset - reader->tail_start;
    return reader->tail << (8 * skipped & 63) & -(uint64_t)(skipped < 8);
}

/* Leaves at least SHORT_FIELD bits in the window, by taking in as many whole bytes as fit. The bits below
 * those are the stream's too, so or-ing them in again next time does no harm. The load's address does not
 * depend on the last field, and so need not wait for it. */
BF_INLINE void refill(bit_reader *reader) {
    reader->window |= word_at(reader, reader->next) >> reader->held;
    reader->next += (63 - reader->held) / 8;
    reader->held |= SHORT_FIELD;
}

BF_INLINE uint64_t first_bits(uint64_t word, unsigned length) {
    return word >> 1 >> (63 - length);
}

/* Up to 63. */
BF_INLINE unsigned leading_ones(uint64_t word) {
    return (unsigned)__builtin_clzll(~word | 1);
}

/* These two take bits that the window already holds. */
BF_INLINE void skip_bits(bit_reader *reader, unsigned length) {
    assert(length <= reader->held);
    reader->window <<= length;
    reader->held -= length;
}

BF_INLINE uint64_t take_bits(bit_reader *reader, unsigned length) {
    uint64_t value = first_bits(reader->window, length);
    skip_bits(reader, length);
    return value;
}

BF_INLINE uint64_t get_bits(bit_reader *reader, unsigned length) {
    refill(reader);
    return take_bits(reader, length);
}

BF_INLINE uint64_t get_long_bits(bit_reader *reader, unsigned length) {
    if (LIKELY(length <= SHORT_FIELD)) return get_bits(reader, length);
    uint64_t high = get_bits(reader, length - 32);
    return high << 32 | get_bits(reader, 32);
}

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

BF_INLINE size_t bits_read(const bit_reader *reader) {
    return 8 * reader->next - reader->held;
}

/* A field anywhere in the stream. Fields read this way do not wait for one another. */
BF_INLINE uint64_t bits_at(const bit_reader *reader, size_t position, unsigned length) {
    return first_bits(word_at(reader, position / 8) << position % 8, length);
}

BF_INLINE void seek_bits(bit_reader *reader, size_t position) {
    reader->next = position / 8;
    reader->window = 0;
    reader->held = 0;
    get_bits(reader, position % 8);
}

/* The stream must end in this byte, padded with zeros. */
BF_INLINE bf_status finish_reading(bit_reader *reader) {
    if (whole_bytes(bits_read(reader)) != reader->size) return BF_CORRUPT;
    return first_bits(reader->window, reader->held % 8) == 0 ? BF_OK : BF_CORRUPT;
}

#endif
