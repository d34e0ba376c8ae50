/* A range coder with 64 bits of state. The stream is a fraction, most significant byte first, and zeros are
 * understood after its end.
 *
 * The coder holds an interval of such fractions. A decision keeps the part of it that belongs to its outcome,
 * in proportion to that outcome's chance; the stream is the shortest fraction in what is left at the end.
 * With a chance of 1/4 for a 1, the decisions 0 and 1 narrow [0, 1) to [1/4, 1) and then to [1/4, 7/16),
 * which the two bits 01 name.
 *
 * Only a window of 64 bits of the interval is kept. Between calls the range is at least 2^32, so no outcome's
 * part is empty; when it falls below that, the window moves on by 4 bytes. A carry out of `low` goes into the
 * bytes already written, and stops before the first, since the interval never passes 1.
 *
 * One function serves both directions, so that a model is written once: it is given the value when encoding,
 * and returns it either way. `decoding` is always a constant. */
#ifndef BITFLOOR_RANGE_CODER_H
#define BITFLOOR_RANGE_CODER_H

#include <bitfloor.h>

#include "common/integers.h"

typedef struct {
    uint64_t low; /* of the interval, in units of the 8 bytes from `at`; in a decoder, the stream less that */
    uint64_t range;
    size_t at, size; /* size: the capacity, or the stream's */
    uint8_t *out;
    const uint8_t *in;
} range_coder;

/* The interval starts as the lower half, so that every stream's first bit is 0. */
BF_INLINE range_coder start_encoding(uint8_t *out, size_t capacity) {
    return (range_coder){.range = UINT64_C(1) << 63, .size = capacity, .out = out};
}

BF_INLINE uint64_t word_from(const range_coder *coder, size_t at) {
    return at < coder->size ? __builtin_bswap64(load_le_upto(coder->in + at, coder->size - at)) : 0;
}

BF_INLINE range_coder start_decoding(const uint8_t *in, size_t size) {
    range_coder coder = {.range = UINT64_C(1) << 63, .size = size, .in = in};
    coder.low = word_from(&coder, 0);
    return coder;
}

BF_INLINE void raise_low(range_coder *coder, uint64_t by) {
    if (LIKELY(!__builtin_add_overflow(coder->low, by, &coder->low)) || coder->at > coder->size) return;
    assert(coder->at > 0);
    for (size_t at = coder->at; ++coder->out[--at] == 0;) continue;
}

/* Like the other writers, it goes on counting when the buffer is full. */
BF_INLINE void write_low(const range_coder *coder) {
    if (coder->at < coder->size)
        store_le_upto(coder->out + coder->at, coder->size - coder->at, __builtin_bswap64(coder->low));
}

BF_INLINE void narrow(range_coder *coder, uint64_t start, uint64_t range, bool decoding) {
    assert(coder->range >> 32 && range > 0 && start + range <= coder->range);
    if (decoding)
        coder->low -= start;
    else
        raise_low(coder, start);
    coder->range = range;
    if (LIKELY(range >> 32)) return;
    if (!decoding) write_low(coder);
    coder->low = coder->low << 32 | (decoding ? word_from(coder, coder->at + 8) >> 32 : 0);
    coder->range <<= 32;
    coder->at += 4;
}

/* `chance` is that of a 1, in units of 2^-32, and is not 0. A 1 takes the lower part. */
BF_INLINE bool code_bit(range_coder *coder, uint32_t chance, bool bit, bool decoding) {
    uint64_t bound = (uint64_t)((uint128)coder->range * chance >> 32);
    if (decoding) bit = coder->low < bound;
    uint64_t if_zero = (uint64_t)bit - 1;
    narrow(coder, bound & if_zero, bound + ((coder->range - 2 * bound) & if_zero), decoding);
    return bit;
}

/* The same, for a caller that branches on the bit anyway: the CPU can then run ahead on its guess. */
BF_INLINE bool code_branch(range_coder *coder, uint32_t chance, bool bit, bool decoding) {
    uint64_t bound = (uint64_t)((uint128)coder->range * chance >> 32);
    if (decoding ? coder->low < bound : bit) {
        narrow(coder, 0, bound, decoding);
        return true;
    }
    narrow(coder, bound, coder->range - bound, decoding);
    return false;
}

/* A value from 0 to `most`, all equally likely, in digits of up to 24 bits. */
BF_INLINE uint64_t code_upto(range_coder *coder, uint64_t most, uint64_t value, bool decoding) {
    uint64_t result = 0;
    while (most > 0) {
        unsigned shift = MAX(bitlen(most), 24) - 24;
        uint64_t top = most >> shift,
                 part = top & (top + 1) ? coder->range / (top + 1) : coder->range >> bitlen(top);
        uint64_t digit = decoding ? MIN(coder->low / part, top) : (value - result) >> shift;
        narrow(coder, digit * part, part, decoding);
        result += digit << shift;
        most = low_bits(digit == top ? most : UINT64_MAX, shift);
    }
    return result;
}

/* The fewest bytes that name a point of the interval; *rise is from `low` to that point. */
BF_INLINE size_t ending_of(uint64_t low, uint64_t range, uint64_t *rise) {
    size_t bytes = 0;
    while ((*rise = -low & UINT64_MAX >> 8 * bytes) >= range) bytes++;
    return bytes;
}

BF_INLINE size_t finish_encoding(range_coder *coder) {
    uint64_t rise;
    size_t bytes = ending_of(coder->low, coder->range, &rise);
    raise_low(coder, rise);
    write_low(coder);
    return coder->at + bytes;
}

/* The stream must end just as the encoder would have ended it. */
BF_INLINE bf_status finish_decoding(const range_coder *coder) {
    uint64_t rise;
    size_t bytes = ending_of(word_from(coder, coder->at) - coder->low, coder->range, &rise);
    return coder->at + bytes == coder->size && rise == coder->low ? BF_OK : BF_CORRUPT;
}

#endif
