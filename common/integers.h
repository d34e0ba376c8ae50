/* Bit arithmetic, byte order, and arrays that hold either 32-bit or 64-bit values. */
#ifndef BITFLOOR_INTEGERS_H
#define BITFLOOR_INTEGERS_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || SIZE_MAX != UINT64_MAX
#error "bitfloor needs a 64-bit little-endian target"
#endif

/* BF_INLINE forces inlining, so that constant arguments such as `wide` specialise the code. It does not do so
 * without optimisation, where each inlined copy would keep a stack frame of its own and those would add up to
 * hundreds of kB. Nor does it under a sanitizer, which would take minutes to instrument all the copies. */
#if defined(__OPTIMIZE__) && !defined(SANITIZED)
#define BF_INLINE static inline __attribute__((always_inline))
#else
#define BF_INLINE static inline
#endif

#define NOT_INLINED __attribute__((noinline))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
/* The end of an array that is a struct of `items` and `count`. An empty array may be NULL, on which C allows
 * no arithmetic. */
#define END_OF(array) ((array).count ? (array).items + (array).count : (array).items)
#undef MIN /* some systems have their own */
#undef MAX
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

__extension__ typedef unsigned __int128 uint128;

/* Returns the number of bits that are set. */
BF_INLINE size_t ones_in(uint64_t word) {
    return (size_t)__builtin_popcountll(word);
}

/* Returns the position of the highest set bit. x must not be 0. */
BF_INLINE unsigned floor_log2(uint64_t x) {
    assert(x > 0);
    return 63 ^ (unsigned)__builtin_clzll(x);
}

/* Returns the number of bits in x without its leading zeros, and 1 for x = 0. */
BF_INLINE unsigned bitlen(uint64_t x) {
    return floor_log2(x | 1) + 1;
}

/* Returns the number of bits in x without its leading zeros, and 0 for x = 0. */
BF_INLINE unsigned width_of(uint64_t x) {
    return bitlen(x) - (x == 0);
}

/* Returns floor(log2(a / b)) for b > 0, or 0 if a < b, without dividing. The difference of the two lengths is
 * either the answer or one too large: for 9 / 5 it is 1, and 9 >> 1 is less than 5, so the answer is 0. */
BF_INLINE unsigned floor_log2_ratio(uint64_t a, uint64_t b) {
    unsigned rough = MAX(bitlen(a), bitlen(b)) - bitlen(b);
    return rough - ((rough > 0) & (a >> rough < b));
}

/* Returns the largest value that fits in `width` bits, for a width from 0 to 64. */
BF_INLINE uint64_t top_of(unsigned width) {
    return width < 64 ? (UINT64_C(1) << width) - 1 : UINT64_MAX;
}

/* Returns the lowest `length` bits of x, for a length from 0 to 63. */
BF_INLINE uint64_t low_bits(uint64_t x, unsigned length) {
    assert(length < 64);
    return x & ((UINT64_C(1) << length) - 1);
}

/* Returns the number of bytes that hold this many bits. */
BF_INLINE size_t whole_bytes(size_t bits) {
    return (bits + 7) / 8;
}

/* Loads and stores of little-endian (le) and big-endian (be) words, at any alignment. */
BF_INLINE uint64_t load_le64(const uint8_t *in) {
    uint64_t word;
    memcpy(&word, in, sizeof word);
    return word;
}

BF_INLINE uint32_t load_le32(const uint8_t *in) {
    uint32_t word;
    memcpy(&word, in, sizeof word);
    return word;
}

BF_INLINE uint16_t load_le16(const uint8_t *in) {
    uint16_t word;
    memcpy(&word, in, sizeof word);
    return word;
}

BF_INLINE void store_le32(uint8_t *out, uint32_t word) {
    memcpy(out, &word, sizeof word);
}
BF_INLINE void store_le64(uint8_t *out, uint64_t word) {
    memcpy(out, &word, sizeof word);
}
BF_INLINE uint64_t load_be64(const uint8_t *in) {
    return __builtin_bswap64(load_le64(in));
}
BF_INLINE void store_be64(uint8_t *out, uint64_t word) {
    store_le64(out, __builtin_bswap64(word));
}

/* Loads min(size, 8) bytes as a little-endian word, and touches no other byte. Overlapping loads replace a
 * loop: 6 bytes are read as bytes 0 to 3 and bytes 2 to 5. */
BF_INLINE uint64_t load_le_upto(const uint8_t *in, size_t size) {
    if (LIKELY(size >= 8)) return load_le64(in);
    if (size >= 4) return load_le32(in) | (uint64_t)load_le32(in + size - 4) << 8 * (size - 4);
    if (size == 0) return 0;
    return in[0] | (uint64_t)in[size / 2] << 8 * (size / 2) | (uint64_t)in[size - 1] << 8 * (size - 1);
}

/* Stores the low min(size, 8) bytes of a word, and touches no other byte. */
BF_INLINE void store_le_upto(uint8_t *out, size_t size, uint64_t word) {
    if (LIKELY(size >= 8)) {
        store_le64(out, word);
    } else if (size >= 4) {
        store_le32(out, (uint32_t)word);
        store_le32(out + size - 4, (uint32_t)(word >> 8 * (size - 4)));
    } else if (size > 0) {
        out[0] = (uint8_t)word;
        out[size / 2] = (uint8_t)(word >> 8 * (size / 2));
        out[size - 1] = (uint8_t)(word >> 8 * (size - 1));
    }
}

/* Values of up to 32 bits are kept in a uint32_t array, and wider ones in a uint64_t array. A BF_INLINE
 * function that is given a constant `wide` compiles to code for that type alone. */
BF_INLINE bool is_wide(unsigned width) {
    return width > 32;
}

/* Returns the bytes per value of such an array. */
BF_INLINE size_t value_size(bool wide) {
    return wide ? sizeof(uint64_t) : sizeof(uint32_t);
}

/* Returns one value of such an array. */
BF_INLINE uint64_t value_at(const void *values, size_t index, bool wide) {
    return wide ? ((const uint64_t *)values)[index] : ((const uint32_t *)values)[index];
}

/* Returns one value of an array of int32_t or int64_t. */
BF_INLINE int64_t signed_value_at(const void *values, size_t index, bool wide) {
    return wide ? ((const int64_t *)values)[index] : ((const int32_t *)values)[index];
}

/* Sets one value. A narrow array keeps only the low 32 bits. */
BF_INLINE void set_value(void *values, size_t index, uint64_t value, bool wide) {
    if (wide)
        ((uint64_t *)values)[index] = value;
    else
        ((uint32_t *)values)[index] = (uint32_t)value;
}

/* Returns whether the values never descend or, if `strict`, always ascend. The loops have no early exit, and
 * gather their findings in a variable of the values' own type, so that the compiler can vectorise them. */
BF_INLINE bool ascends_as(const void *values, size_t count, bool strict, bool wide) {
    if (wide) {
        const uint64_t *at = values;
        uint64_t faults = 0;
        for (size_t i = 1; i < count; i++) faults += strict ? at[i] <= at[i - 1] : at[i] < at[i - 1];
        return faults == 0;
    }
    const uint32_t *at = values;
    uint32_t faults = 0;
    for (size_t i = 1; i < count; i++) faults |= -(uint32_t)(strict ? at[i] <= at[i - 1] : at[i] < at[i - 1]);
    return faults == 0;
}

#endif
