/* A range coder's stream that ends with a number for which no length is paid.
 *
 * The decoder is told the stream's size, and any point of the last interval would do as the stream. So the
 * points are numbered, from the shortest streams up and then from the lowest, and the choice of one is the
 * number. Where the interval holds one point of 2 bytes, it holds some 256 of 3: those are the numbers 0, and
 * 1 to 256.
 *
 * Nothing is wasted, so nothing is left to show that a byte was cut off or added. */
#ifndef BITFLOOR_GAPMIX2_FREE_ENDING_H
#define BITFLOOR_GAPMIX2_FREE_ENDING_H

#include "codecs/adaptive/gapmix/range_coder.h"

/* The coder's window and 4 bytes more. A range of at least 2^32 holds 2^64 points that are this long. */
enum { LONGEST_ENDING = 12 };

/* The points of so many bytes, in units of the longest ending's last byte. */
typedef struct {
    uint128 rise; /* from `low` to the first */
    uint128 count;
    unsigned shift; /* they lie 2^shift apart */
} points;

BF_INLINE points points_in(uint64_t low, uint64_t range, size_t bytes) {
    unsigned shift = 8 * (LONGEST_ENDING - (unsigned)bytes);
    uint128 mask = ((uint128)1 << shift) - 1, rise = -((uint128)low << 32) & mask;
    return (points){rise, (((uint128)range << 32) + mask - rise) >> shift, shift};
}

/* Returns the stream's size. */
BF_INLINE size_t finish_with_number(range_coder *coder, uint64_t number) {
    size_t bytes = 0;
    points found;
    for (; number >= (found = points_in(coder->low, coder->range, bytes)).count; bytes++)
        number -= (uint64_t)found.count;
    uint128 rise = found.rise + ((uint128)number << found.shift);
    raise_low(coder, (uint64_t)(rise >> 32));
    write_low(coder);
    if (coder->at + 8 < coder->size)
        store_le_upto(coder->out + coder->at + 8, coder->size - coder->at - 8,
                      __builtin_bswap32((uint32_t)rise));
    return coder->at + bytes;
}

/* False unless the stream ends with a number of at most `most`. */
BF_INLINE bool read_last_number(const range_coder *coder, uint64_t most, uint64_t *number) {
    size_t bytes = coder->size - coder->at;
    if (bytes > LONGEST_ENDING || coder->low >= coder->range) return false;
    uint64_t low = word_from(coder, coder->at) - coder->low;
    uint128 rise = (uint128)coder->low << 32 | word_from(coder, coder->at + 8) >> 32;
    uint128 place = rise >> 8 * (LONGEST_ENDING - bytes);
    for (uint128 shorter = 1; bytes > 0 && shorter > 0; place += shorter)
        shorter = points_in(low, coder->range, --bytes).count;
    *number = (uint64_t)place;
    return place <= most;
}

#endif
