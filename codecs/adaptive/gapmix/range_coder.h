/* The range coder of gapmix and gapmix2, with 64 bits of state.
 *
 * A stream is read as a fraction in [0, 1), most significant byte first, with endless zeros after its last
 * byte. The coder keeps an interval of such fractions. Each decision splits the interval in proportion to the
 * probabilities of its outcomes, and keeps the part of the actual outcome. The stream is the shortest
 * fraction in the final interval. For example, if a 1 has probability 1/4, the decisions 0 and 1 narrow [0,
 * 1) to [1/4, 1) and then to [1/4, 7/16), which contains the binary fraction 0.01.
 *
 * The coder stores only a *window* of 8 bytes of the interval. Two invariants make that safe:
 *
 * - Between calls the range is at least 2^32, so every outcome gets a part that is not empty. When the range
 *   falls below 2^32, the window advances by 4 bytes.
 * - The interval never extends past 1, so a carry into the bytes before the window stops within the stream.
 *
 * Each code_* function, here and in the models, both encodes and decodes, so that a model is written only
 * once. If `decoding` is false, the function encodes the value that it is given. If `decoding` is true, it
 * ignores that argument and decodes a value. In both cases it returns the value. Callers pass a constant for
 * `decoding`, so the compiler removes the other direction. */
#ifndef BITFLOOR_GAPMIX_RANGE_CODER_H
#define BITFLOOR_GAPMIX_RANGE_CODER_H

#include <bitfloor.h>

#include "common/integers.h"

/* The state of an encoder or a decoder. `low` and `range` are in units of the window's last bit. */
typedef struct {
    uint64_t low;      /* encoder: the start of the interval; decoder: the stream minus that start */
    uint64_t range;    /* the length of the interval */
    size_t position;   /* the offset of the window in the stream, in bytes */
    size_t size;       /* encoder: the capacity of `out`; decoder: the size of `in` */
    uint8_t *out;      /* NULL in a decoder */
    const uint8_t *in; /* NULL in an encoder */
} range_coder;

/* Returns an encoder that writes at most `capacity` bytes to `out`. When the buffer is full, the encoder
 * stops writing but keeps counting, so a capacity of 0 measures a stream. The interval starts as [0, 1/2),
 * which makes the first bit of every stream 0 and leaves a first bit of 1 free for another format. */
BF_INLINE range_coder start_range_encoder(uint8_t *out, size_t capacity) {
    return (range_coder){.range = UINT64_C(1) << 63, .size = capacity, .out = out};
}

/* Returns the 8 bytes at `offset` in a decoder's stream, big-endian. Bytes past the end are zeros. */
BF_INLINE uint64_t load_window(const range_coder *coder, size_t offset) {
    return offset < coder->size ? __builtin_bswap64(load_le_upto(coder->in + offset, coder->size - offset))
                                : 0;
}

/* Returns a decoder of the `size` bytes at `in`. The decoder never reads outside those bytes. */
BF_INLINE range_coder start_range_decoder(const uint8_t *in, size_t size) {
    range_coder coder = {.range = UINT64_C(1) << 63, .size = size, .in = in};
    coder.low = load_window(&coder, 0);
    return coder;
}

/* Adds `amount` to an encoder's `low`, and propagates a carry into the bytes before the window. The carry is
 * dropped if the stream has already outgrown its buffer. */
BF_INLINE void add_to_low(range_coder *coder, uint64_t amount) {
    if (LIKELY(!__builtin_add_overflow(coder->low, amount, &coder->low)) || coder->position > coder->size)
        return;
    assert(coder->position > 0);
    for (size_t offset = coder->position; ++coder->out[--offset] == 0;) continue;
}

/* Writes an encoder's `low` at the window's position, or as many of its 8 bytes as fit in the buffer. */
BF_INLINE void store_window(const range_coder *coder) {
    if (coder->position < coder->size)
        store_le_upto(coder->out + coder->position, coder->size - coder->position,
                      __builtin_bswap64(coder->low));
}

/* Keeps the part of the interval that begins `start` units into it and is `range` units long. Advances the
 * window if the new range is below 2^32. */
BF_INLINE void narrow_interval(range_coder *coder, uint64_t start, uint64_t range, bool decoding) {
    assert(coder->range >> 32 && range > 0 && start + range <= coder->range);
    if (decoding)
        coder->low -= start;
    else
        add_to_low(coder, start);
    coder->range = range;
    if (LIKELY(range >> 32)) return;
    if (!decoding) store_window(coder);
    coder->low = coder->low << 32 | (decoding ? load_window(coder, coder->position + 8) >> 32 : 0);
    coder->range <<= 32;
    coder->position += 4;
}

/* Codes one bit without branching on its value, and returns the bit. `probability` is the probability of a 1
 * in units of 2^-32, and must not be 0. A 1 takes the lower part of the interval. */
BF_INLINE bool code_bit(range_coder *coder, uint32_t probability, bool bit, bool decoding) {
    uint64_t bound = (uint64_t)((uint128)coder->range * probability >> 32);
    if (decoding) bit = coder->low < bound;
    uint64_t zero_mask = (uint64_t)bit - 1; /* all ones if the bit is 0 */
    narrow_interval(coder, bound & zero_mask, bound + ((coder->range - 2 * bound) & zero_mask), decoding);
    return bit;
}

/* Codes one bit exactly as code_bit does, but with a branch. This version is faster for a caller that
 * branches on the bit anyway, because the CPU can then run ahead on its prediction. */
BF_INLINE bool code_branch(range_coder *coder, uint32_t probability, bool bit, bool decoding) {
    uint64_t bound = (uint64_t)((uint128)coder->range * probability >> 32);
    if (decoding ? coder->low < bound : bit) {
        narrow_interval(coder, 0, bound, decoding);
        return true;
    }
    narrow_interval(coder, bound, coder->range - bound, decoding);
    return false;
}

/* Codes a value from 0 to `max`, with all values equally likely, and returns the value. A decoder's result is
 * at most `max` for any input.
 *
 * The range may be as small as 2^32, so a large value is coded in digits of up to 24 bits, highest first.
 * With max = 0x12345678, for example, the first digit is value >> 5 and is at most max >> 5. The last 5 bits
 * are then limited by the last 5 bits of `max` only if the first digit had its largest value. */
BF_INLINE uint64_t code_upto(range_coder *coder, uint64_t max, uint64_t value, bool decoding) {
    uint64_t result = 0;
    while (max > 0) {
        unsigned shift = MAX(bitlen(max), 24) - 24;
        uint64_t max_digit = max >> shift;
        /* A shift replaces the division if the number of possible digits is a power of two. */
        uint64_t part =
            max_digit & (max_digit + 1) ? coder->range / (max_digit + 1) : coder->range >> bitlen(max_digit);
        uint64_t digit = decoding ? MIN(coder->low / part, max_digit) : (value - result) >> shift;
        narrow_interval(coder, digit * part, part, decoding);
        result += digit << shift;
        max = low_bits(digit == max_digit ? max : UINT64_MAX, shift);
    }
    return result;
}

/* Returns the fewest bytes of the window that, followed by zeros, give a point in [low, low + range). Sets
 * *offset to the distance from `low` to the lowest such point. */
BF_INLINE size_t shortest_ending(uint64_t low, uint64_t range, uint64_t *offset) {
    size_t bytes = 0;
    while ((*offset = -low & UINT64_MAX >> 8 * bytes) >= range) bytes++;
    return bytes;
}

/* Writes the shortest ending and returns the stream's size. A size over the capacity means that the stream
 * did not fit. */
BF_INLINE size_t finish_range_encoder(range_coder *coder) {
    uint64_t offset;
    size_t bytes = shortest_ending(coder->low, coder->range, &offset);
    add_to_low(coder, offset);
    store_window(coder);
    return coder->position + bytes;
}

/* Returns BF_OK if the stream ends exactly as finish_range_encoder would have ended it, and else
 * BF_CORRUPT. */
BF_INLINE bf_status finish_range_decoder(const range_coder *coder) {
    uint64_t offset;
    size_t bytes = shortest_ending(load_window(coder, coder->position) - coder->low, coder->range, &offset);
    return coder->position + bytes == coder->size && offset == coder->low ? BF_OK : BF_CORRUPT;
}

#endif
