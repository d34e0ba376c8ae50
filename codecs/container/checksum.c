#include "codecs/container/checksum.h"

#define PRIME_1 UINT64_C(0x9E3779B185EBCA87)
#define PRIME_2 UINT64_C(0xC2B2AE3D27D4EB4F)
#define PRIME_3 UINT64_C(0x165667B19E3779F9)
#define PRIME_4 UINT64_C(0x85EBCA77C2B2AE63)
#define PRIME_5 UINT64_C(0x27D4EB2F165667C5)

enum { STRIPE = 32 };

BF_INLINE uint64_t rotated(uint64_t word, unsigned by) {
    return word << by | word >> (64 - by);
}

BF_INLINE uint64_t stir(uint64_t sum, uint64_t word) {
    return rotated(sum + word * PRIME_2, 31) * PRIME_1;
}

/* Four sums take a word of each stripe in turn, and are then merged. */
static uint64_t sum_of_stripes(const uint8_t *bytes, size_t stripes, uint64_t seed) {
    uint64_t a = seed + PRIME_1 + PRIME_2, b = seed + PRIME_2, c = seed, d = seed - PRIME_1;
    for (; stripes > 0; stripes--, bytes += STRIPE) {
        a = stir(a, load_le64(bytes));
        b = stir(b, load_le64(bytes + 8));
        c = stir(c, load_le64(bytes + 16));
        d = stir(d, load_le64(bytes + 24));
    }
    const uint64_t sums[] = {a, b, c, d};
    uint64_t merged = rotated(a, 1) + rotated(b, 7) + rotated(c, 12) + rotated(d, 18);
    for (size_t i = 0; i < COUNT_OF(sums); i++) merged = (merged ^ stir(0, sums[i])) * PRIME_1 + PRIME_4;
    return merged;
}

uint64_t bf_xxh64(const uint8_t *bytes, size_t size, uint64_t seed) {
    uint64_t sum = (size >= STRIPE ? sum_of_stripes(bytes, size / STRIPE, seed) : seed + PRIME_5) + size;
    size_t at = size / STRIPE * STRIPE;
    for (; at + 8 <= size; at += 8)
        sum = rotated(sum ^ stir(0, load_le64(bytes + at)), 27) * PRIME_1 + PRIME_4;
    for (; at + 4 <= size; at += 4)
        sum = rotated(sum ^ load_le32(bytes + at) * PRIME_1, 23) * PRIME_2 + PRIME_3;
    for (; at < size; at++) sum = rotated(sum ^ bytes[at] * PRIME_5, 11) * PRIME_1;
    sum = (sum ^ sum >> 33) * PRIME_2;
    sum = (sum ^ sum >> 29) * PRIME_3;
    return sum ^ sum >> 32;
}
