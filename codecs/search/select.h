/* The select operation, which finds the position of the nth set bit of a word, and a macro that compiles a
 * format's queries once for each way of doing it. */
#ifndef BITFLOOR_SELECT_H
#define BITFLOOR_SELECT_H

#include "codecs/kernels/lane_tables.h"
#include "codecs/search/view.h"

/* Returns the position of the word's nth set bit. Both count from 0, so for the word 0b10110 and nth = 2 the
 * result is 4. If the word has too few set bits, the result is some number up to 64. `use_pdep` must be a
 * constant, and may be true only on a CPU with the PDEP instruction.
 *
 * PDEP moves bit `nth` of its source to the word's nth set bit. Without PDEP, running counts of the set bits
 * find the right byte, and a table finds the bit within it (Vigna, "Broadword implementation of rank/select
 * queries", 2008). */
BF_INLINE unsigned select_in_word(uint64_t word, size_t nth, bool use_pdep) {
#ifdef __x86_64__
    if (use_pdep) {
        uint64_t bit;
        __asm__("pdep %2, %1, %0\n\ttzcnt %0, %0"
                : "=r"(bit)
                : "r"(UINT64_C(1) << nth % 64), "r"(word)
                : "cc");
        return (unsigned)bit;
    }
#endif
    (void)use_pdep;
    const uint64_t byte_ones = UINT64_MAX / 255, byte_tops = byte_ones << 7;
    /* After these three lines, byte k of `sums` is the number of set bits in bytes 0 to k of the word. */
    uint64_t sums = word - (word >> 1 & byte_ones * 0x55);
    sums = (sums & byte_ones * 0x33) + (sums >> 2 & byte_ones * 0x33);
    sums = ((sums + (sums >> 4)) & byte_ones * 0x0F) * byte_ones;
    /* Adding 127 - nth sets the top bit of each byte whose sum exceeds nth. The lowest such byte has the
     * bit. */
    uint64_t is_past = (sums + (127 - nth % 64) * byte_ones) & byte_tops;
    unsigned byte_start = (unsigned)__builtin_ctzll(is_past | UINT64_C(1) << 63) - 7;
    return byte_start + bf_lanes.set_bits[word >> byte_start & 255][(nth - (sums << 8 >> byte_start)) % 8];
}

/* Defines the function `name(kernels)`, which returns the view_queries that suit the CPU. There are three
 * versions: portable, with the BMI instructions, and with PDEP too, which is very slow on some CPUs that have
 * it. `get_as` and `seek_as` are BF_INLINE functions with the parameters of get and seek, followed by `bool
 * use_pdep`. Any further arguments initialise other members of the view_queries. */
#define QUERIES_FOR_EVERY_CPU(name, get_as, seek_as, ...)                                       \
    QUERIES_FOR_ONE_CPU(name##_portable, , false, get_as, seek_as, __VA_ARGS__)                 \
    QUERIES_FOR_ONE_CPU(name##_bmi, WITH_BIT_INSTRUCTIONS, false, get_as, seek_as, __VA_ARGS__) \
    QUERIES_FOR_ONE_CPU(name##_pdep, WITH_BIT_INSTRUCTIONS, true, get_as, seek_as, __VA_ARGS__) \
    static const view_queries *name(const bf_kernels *kernels) {                                \
        return !HAS_BIT_INSTRUCTIONS(kernels) ? &name##_portable                                \
               : bf_deposits_quickly()        ? &name##_pdep                                    \
                                              : &name##_bmi;                                           \
    }

/* Defines one version of get and seek, and the view_queries that point to them. */
/* NOLINTBEGIN(bugprone-macro-parentheses): an attribute cannot be put in parentheses */
#define QUERIES_FOR_ONE_CPU(name, attribute, use_pdep, get_as, seek_as, ...)                        \
    attribute static bf_status name##_get(const search_view *view, size_t index, uint64_t *value) { \
        return get_as(view, index, value, use_pdep);                                                \
    }                                                                                               \
    attribute static bf_status name##_seek(const search_view *view, uint64_t least, size_t *index,  \
                                           uint64_t *value) {                                       \
        return seek_as(view, least, index, value, use_pdep);                                        \
    }                                                                                               \
    static const view_queries name = {.get = name##_get, .seek = name##_seek, __VA_ARGS__};
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
