/* XXH64, the checksum of .bf files, written from Yann Collet's specification of xxHash. */
#include "codecs/container/layout.h"

#define XXH_PRIME_1 UINT64_C(0x9E3779B185EBCA87)
#define XXH_PRIME_2 UINT64_C(0xC2B2AE3D27D4EB4F)
#define XXH_PRIME_3 UINT64_C(0x165667B19E3779F9)
#define XXH_PRIME_4 UINT64_C(0x85EBCA77C2B2AE63)
#define XXH_PRIME_5 UINT64_C(0x27D4EB2F165667C5)

enum { XXH_STRIPE = 32 };

BF_INLINE uint64_t rotate_left(uint64_t word, unsigned count) {
    return word << count | word >> (64 - count);
}

BF_INLINE uint64_t xxh_round(uint64_t sum, uint64_t word) {
    return rotate_left(sum + word * XXH_PRIME_2, 31) * XXH_PRIME_1;
}

/* A stripe is four words. Each word goes into its own accumulator, so that the multiplications overlap. The
 * four accumulators are merged at the end. */
static uint64_t hash_stripes(const uint8_t *bytes, size_t stripes, uint64_t seed) {
    uint64_t a = seed + XXH_PRIME_1 + XXH_PRIME_2, b = seed + XXH_PRIME_2, c = seed, d = seed - XXH_PRIME_1;
    for (; stripes > 0; stripes--, bytes += XXH_STRIPE) {
        a = xxh_round(a, load_le64(bytes));
        b = xxh_round(b, load_le64(bytes + 8));
        c = xxh_round(c, load_le64(bytes + 16));
        d = xxh_round(d, load_le64(bytes + 24));
    }
    const uint64_t sums[] = {a, b, c, d};
    uint64_t merged = rotate_left(a, 1) + rotate_left(b, 7) + rotate_left(c, 12) + rotate_left(d, 18);
    for (size_t i = 0; i < COUNT_OF(sums); i++)
        merged = (merged ^ xxh_round(0, sums[i])) * XXH_PRIME_1 + XXH_PRIME_4;
    return merged;
}

uint64_t bf_xxh64(const uint8_t *bytes, size_t size, uint64_t seed) {
    uint64_t sum =
        (size >= XXH_STRIPE ? hash_stripes(bytes, size / XXH_STRIPE, seed) : seed + XXH_PRIME_5) + size;
    size_t at = size / XXH_STRIPE * XXH_STRIPE;
    for (; at + 8 <= size; at += 8)
        sum = rotate_left(sum ^ xxh_round(0, load_le64(bytes + at)), 27) * XXH_PRIME_1 + XXH_PRIME_4;
    for (; at + 4 <= size; at += 4)
        sum = rotate_left(sum ^ load_le32(bytes + at) * XXH_PRIME_1, 23) * XXH_PRIME_2 + XXH_PRIME_3;
    for (; at < size; at++) sum = rotate_left(sum ^ bytes[at] * XXH_PRIME_5, 11) * XXH_PRIME_1;
    sum = (sum ^ sum >> 33) * XXH_PRIME_2;
    sum = (sum ^ sum >> 29) * XXH_PRIME_3;
    return sum ^ sum >> 32;
}
