/* Select: the position of the one that has so many ones before it. */
#ifndef BITFLOOR_SELECT_H
#define BITFLOOR_SELECT_H

#include "codecs/kernels/lane_tables.h"
#include "codecs/search/view.h"

/* Where the word has too few ones, the result is some number up to 64. `deposits` is a constant: whether the
 * CPU does it in one quick instruction. Otherwise sums over the bytes find the byte, and a table the bit
 * (Vigna, 2008). */
BF_INLINE unsigned select_in_word(uint64_t word, size_t before, bool deposits) {
#ifdef __x86_64__
    if (deposits) {
        uint64_t bit;
        __asm__("pdep %2, %1, %0\n\ttzcnt %0, %0"
                : "=r"(bit)
                : "r"(UINT64_C(1) << before % 64), "r"(word)
                : "cc");
        return (unsigned)bit;
    }
#endif
    (void)deposits;
    const uint64_t each_byte = UINT64_MAX / 255, tops = each_byte << 7;
    uint64_t sums = word - (word >> 1 & each_byte * 0x55);
    sums = (sums & each_byte * 0x33) + (sums >> 2 & each_byte * 0x33);
    sums = ((sums + (sums >> 4)) & each_byte * 0x0F) * each_byte;
    uint64_t is_past = (sums + (127 - before % 64) * each_byte) & tops;
    unsigned place = (unsigned)__builtin_ctzll(is_past | UINT64_C(1) << 63) - 7;
    return place + bf_lanes.set_bits[word >> place & 255][(before - (sums << 8 >> place)) % 8];
}

/* Defines `name(kernels)`, which gives a view_queries with the CPU's get and seek, and whatever members
 * follow. The two are BF_INLINE functions that take `deposits` last. */
#define QUERIES_FOR_EVERY_CPU(name, get_as, seek_as, ...)                                 \
    QUERIES_FOR(name##_older, , false, get_as, seek_as, __VA_ARGS__)                      \
    QUERIES_FOR(name##_newer, WITH_BIT_INSTRUCTIONS, false, get_as, seek_as, __VA_ARGS__) \
    QUERIES_FOR(name##_newest, WITH_BIT_INSTRUCTIONS, true, get_as, seek_as, __VA_ARGS__) \
    static const view_queries *name(const bf_kernels *kernels) {                          \
        return !HAS_BIT_INSTRUCTIONS(kernels) ? &name##_older                             \
               : bf_deposits_quickly()        ? &name##_newest                            \
                                              : &name##_newer;                                   \
    }

/* NOLINTBEGIN(bugprone-macro-parentheses): an attribute takes none */
#define QUERIES_FOR(name, attribute, deposits, get_as, seek_as, ...)                                \
    attribute static bf_status name##_get(const search_view *self, size_t index, uint64_t *value) { \
        return get_as(self, index, value, deposits);                                                \
    }                                                                                               \
    attribute static bf_status name##_seek(const search_view *self, uint64_t least, size_t *index,  \
                                           uint64_t *value) {                                       \
        return seek_as(self, least, index, value, deposits);                                        \
    }                                                                                               \
    static const view_queries name = {.get = name##_get, .seek = name##_seek, __VA_ARGS__};
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
