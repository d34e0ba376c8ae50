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

/* Without optimisation each inlined copy would keep a stack frame of its own, which adds up to hundreds of
 * kB. A sanitizer would instrument each copy, and take minutes over it. */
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
/* Of {items, count}. C allows no arithmetic on the NULL that an empty one may have. */
#define END_OF(array) ((array).count ? (array).items + (array).count : (array).items)
#undef MIN /* some systems have their own */
#undef MAX
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

__extension__ typedef unsigned __int128 uint128;

BF_INLINE size_t ones_in(uint64_t word) {
    return (size_t)__builtin_popcountll(word);
}

BF_INLINE unsigned floor_log2(uint64_t x) {
    assert(x > 0);
    return 63 ^ (unsigned)__builtin_clzll(x);
}

/* The length of x without leading zeros, where zero takes one bit. */
BF_INLINE unsigned bitlen(uint64_t x) {
    return floor_log2(x | 1) + 1;
}

/* The same, where zero takes none. */
BF_INLINE unsigned width_of(uint64_t x) {
    return bitlen(x) - (x == 0);
}

/* floor(log2(a / b)) for b > 0, or 0 where a < b, without dividing. */
BF_INLINE unsigned floor_log2_ratio(uint64_t a, uint64_t b) {
    unsigned rough = MAX(bitlen(a), bitlen(b)) - bitlen(b);
    return rough - ((rough > 0) & (a >> rough < b));
}

/* The largest value of 0 to 64 bits. */
BF_INLINE uint64_t top_of(unsigned width) {
    return width < 64 ? (UINT64_C(1) << width) - 1 : UINT64_MAX;
}

BF_INLINE uint64_t low_bits(uint64_t x, unsigned length) {
    assert(length < 64);
    return x & ((UINT64_C(1) << length) - 1);
}

BF_INLINE size_t whole_bytes(size_t bits) {
    return (bits + 7) / 8;
}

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

/* The first min(size, 8) bytes, touching no others. Overlapping loads stand in for a loop. */
BF_INLINE uint64_t load_le_upto(const uint8_t *in, size_t size) {
    if (LIKELY(size >= 8)) return load_le64(in);
    if (size >= 4) return load_le32(in) | (uint64_t)load_le32(in + size - 4) << 8 * (size - 4);
    if (size == 0) return 0;
    return in[0] | (uint64_t)in[size / 2] << 8 * (size / 2) | (uint64_t)in[size - 1] << 8 * (size - 1);
}

/* Stores the low min(size, 8) bytes of a word. */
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

/* Values of up to 32 bits lie in a uint32_t array, wider ones in a uint64_t array. A BF_INLINE function that
 * is given a constant `wide` compiles to code for that type alone. */
BF_INLINE bool is_wide(unsigned width) {
    return width > 32;
}
BF_INLINE size_t value_size(bool wide) {
    return wide ? sizeof(uint64_t) : sizeof(uint32_t);
}

BF_INLINE uint64_t value_at(const void *values, size_t index, bool wide) {
    return wide ? ((const uint64_t *)values)[index] : ((const uint32_t *)values)[index];
}

BF_INLINE int64_t signed_value_at(const void *values, size_t index, bool wide) {
    return wide ? ((const int64_t *)values)[index] : ((const int32_t *)values)[index];
}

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
