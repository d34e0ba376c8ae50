/* AVX-512 with VBMI2: Intel since Ice Lake, AMD since Zen 4. */
#include "codecs/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 16
#define TARGET                                                                         \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2," \
                          "avx512vpopcntdq,bmi,bmi2,lzcnt,popcnt,movbe")))
#include "codecs/kernels/vector/types.h"

#define RAW(lanes) ((__m512i)(lanes))

/* On AMD, a zeroing expand waits for whatever last wrote its destination, which chains a loop's rounds
 * together. Merging into a zero that the compiler cannot see through does not. */
BF_OPERATION __m512i opaque_zero(void) {
    __m512i zero = _mm512_setzero_si512();
    __asm__("" : "+v"(zero));
    return zero;
}

BF_OPERATION __mmask64 first_bytes(size_t size) {
    return _bzhi_u64(UINT64_MAX, (unsigned)size);
}
BF_OPERATION vector load_part(const void *from, size_t size) {
    return (vector)_mm512_maskz_loadu_epi8(first_bytes(size), from);
}
BF_OPERATION void store_part(void *to, size_t size, vector lanes) {
    _mm512_mask_storeu_epi8(to, first_bytes(size), RAW(lanes));
}
BF_OPERATION vector load_few(const uint32_t *from, size_t lanes) {
    return (vector)_mm512_maskz_loadu_epi32((__mmask16)first_bytes(lanes), from);
}
BF_OPERATION void store_few(uint32_t *to, size_t lanes, vector numbers) {
    _mm512_mask_storeu_epi32(to, (__mmask16)first_bytes(lanes), RAW(numbers));
}
BF_OPERATION bool overlaps(vector a, vector b) {
    return _mm512_test_epi32_mask(RAW(a), RAW(b));
}
/* Four chains of comparisons, each of which keeps the lanes that have differed from all so far. */
BF_OPERATION unsigned lanes_among(vector lanes, const uint32_t *numbers) {
    __mmask16 differ[4] = {0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF};
#pragma GCC unroll 16
    for (size_t i = 0; i < LANES; i++)
        differ[i % 4] = _mm512_mask_cmpneq_epi32_mask(differ[i % 4], RAW(lanes), RAW(each_lane(numbers[i])));
    return (unsigned)_kand_mask16(_kand_mask16(differ[0], differ[1]), _kand_mask16(differ[2], differ[3])) ^
           ALL_LANES;
}

BF_OPERATION unsigned above(vector a, vector b) {
    return _mm512_cmpgt_epu32_mask(RAW(a), RAW(b));
}
BF_OPERATION vector permute(vector lanes, vector index) {
    return (vector)_mm512_permutexvar_epi32(RAW(index), RAW(lanes));
}
BF_OPERATION vector funnel(vector low, vector high, vector shift) {
    return (vector)_mm512_shrdv_epi32(RAW(low), RAW(high), RAW(shift));
}
BF_OPERATION vector compress(vector lanes, unsigned mask) {
    return (vector)_mm512_mask_compress_epi32(RAW(lanes), (__mmask16)mask, RAW(lanes));
}
BF_OPERATION vector set_lanes(unsigned mask) {
    return compress(load(lane_numbers), mask);
}
BF_OPERATION vector expand(vector lanes, unsigned mask) {
    return (vector)_mm512_mask_expand_epi32(opaque_zero(), (__mmask16)mask, RAW(lanes));
}
BF_OPERATION pairs previous_pairs(pairs two) {
    return (pairs)_mm512_alignr_epi64(RAW(two), _mm512_setzero_si512(), 7);
}

BF_OPERATION vector prefix_sum(vector sum) {
    sum += (vector)((pairs)sum << 32);
    sum += (vector)_mm512_maskz_shuffle_epi32(0xCCCC, RAW(sum), 0x50);
    sum += (vector)_mm512_maskz_permutexvar_epi32(0xF0F0, RAW((load(lane_numbers) & 8) + 3), RAW(sum));
    return sum + (vector)_mm512_maskz_permutexvar_epi32(0xFF00, RAW(each_lane(7)), RAW(sum));
}

/* Only one addition waits for the vector before. */
typedef vector running;

BF_OPERATION running start_running(uint32_t from) {
    return each_lane(from);
}

BF_OPERATION vector run_on(running *sum, vector numbers) {
    vector within = prefix_sum(numbers), values = *sum + within;
    *sum += permute(within, each_lane(LANES - 1));
    return values;
}

BF_OPERATION uint32_t total_of(running sum) {
    return sum[0];
}

BF_OPERATION vector ranks_from_the_end(unsigned mask) {
    return (vector)_mm512_popcnt_epi32(RAW(each_lane(mask) & ~1U << load(lane_numbers))) ^ (LANES - 1);
}

BF_OPERATION vector interleave(vector even, vector odd, int which) {
    vector index = load(lane_numbers) / 2 + load(lane_numbers) % 2 * LANES + (which ? LANES / 2 : 0);
    return (vector)_mm512_permutex2var_epi32(RAW(even), RAW(index), RAW(odd));
}

BF_OPERATION vector interleave_twins(twins even, twins odd, int which) {
    vector index = (load(lane_numbers) + (which ? LANES : 0)) * 0x10001 + (2 * LANES << 16);
    return (vector)_mm512_permutex2var_epi16(RAW(even), RAW(index), RAW(odd));
}
BF_OPERATION pairs interleave_pairs(pairs even, pairs odd, int which) {
    pairs index =
        (pairs)load(pair_numbers) / 2 + (pairs)load(pair_numbers) % 2 * (LANES / 2) + (which ? LANES / 4 : 0);
    return (pairs)_mm512_permutex2var_epi64(RAW(even), RAW(index), RAW(odd));
}

typedef pairs running_pairs;

BF_OPERATION running_pairs start_running_pairs(uint64_t from) {
    return (pairs){0} + from;
}

BF_OPERATION pairs run_on_pairs(running_pairs *sum, pairs within) {
    within += previous_pairs(within);
    within += (pairs)_mm512_alignr_epi64(RAW(within), _mm512_setzero_si512(), 6);
    within += (pairs)_mm512_alignr_epi64(RAW(within), _mm512_setzero_si512(), 4);
    pairs values = *sum + within;
    *sum += (pairs)_mm512_permutexvar_epi64(RAW((pairs){0} + 7), RAW(within));
    return values;
}

BF_OPERATION twins bytes_as_twins(const uint8_t *from) {
    return (twins)_mm512_cvtepu8_epi16(_mm256_loadu_si256((const void *)from));
}
BF_OPERATION twins twin_numbers(void) {
    return (twins)(load(lane_numbers) * 0x20002 + 0x10000);
}
BF_OPERATION twins as_twins(vector first, vector second) {
    return (twins)_mm512_permutex2var_epi16(RAW(first), RAW(2 * twin_numbers()), RAW(second));
}
BF_OPERATION vector join_twins(twins both, unsigned width) {
    return (vector)_mm512_madd_epi16(RAW(both), RAW(each_lane(0x10000U << width | 1)));
}
BF_OPERATION vector shift_by(unsigned count) {
    return each_lane(count);
}
BF_OPERATION twins upper_products(twins a, twins b) {
    return (twins)_mm512_mulhi_epu16(RAW(a), RAW(b));
}
BF_OPERATION vector add_twins(twins both) {
    return join_twins(both, 0);
}
BF_OPERATION vector join_septets(vector septets) {
    return join_twins((twins)_mm512_maddubs_epi16(RAW(each_lane(0x80018001)), RAW(septets)), 14);
}

BF_OPERATION bytes byte_numbers(void) {
    return (bytes)(load(lane_numbers) * 0x04040404 + 0x03020100);
}

BF_OPERATION vector big_endian(vector lanes) {
    return (vector)_mm512_shuffle_epi8(RAW(lanes), RAW(byte_numbers() ^ 3));
}

BF_OPERATION vector widen_shorts(const uint16_t *from) {
    return (vector)_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)from));
}
BF_OPERATION uint64_t top_bits(vector lanes) {
    return _mm512_movepi8_mask(RAW(lanes));
}
BF_OPERATION uint64_t nonzero_bytes(vector lanes) {
    return _mm512_test_epi8_mask(RAW(lanes), RAW(lanes));
}

BF_OPERATION uint16_t *store_set_bits(uint16_t *out, const uint8_t *word, twins first) {
    for (size_t at = 0; at < 8; at += 4, first += 32) {
        __m512i places = RAW(twin_numbers() + first);
        uint32_t some = load_le32(word + at);
        store(out, (vector)_mm512_mask_compress_epi16(places, some, places));
        out += ones_in(some);
    }
    return out;
}

BF_OPERATION vector words_from(const uint8_t *in, unsigned mask) {
    __m512i some = _mm512_castsi256_si512(_mm256_loadu_si256((const void *)in));
    return compress((vector)_mm512_permutexvar_epi8(RAW(load(lane_numbers) * 0x01010101 + 0x03020100), some),
                    mask);
}

BF_OPERATION bytes plan_gather(vector starts, unsigned width) {
    (void)width;
    return (bytes)_mm512_shuffle_epi8(RAW(starts), RAW(byte_numbers() & 12)) + (byte_numbers() & 3);
}

BF_OPERATION bytes load_for_gather(const void *plan) {
    return (bytes)load(plan);
}

BF_OPERATION vector gather(const uint8_t *from, bytes index, unsigned width) {
    (void)width;
    return (vector)_mm512_permutexvar_epi8(RAW(index), RAW(load(from)));
}

typedef bytes joiner;

BF_OPERATION joiner make_joiner(pairs sizes, unsigned width) {
    (void)width;
    __mmask64 owned = _mm512_movepi8_mask(_mm512_srlv_epi64(RAW(~(pairs){0}), RAW(64 - 8 * sizes)));
    return (joiner)_mm512_maskz_compress_epi8(owned, RAW(byte_numbers()));
}

BF_OPERATION void store_joined(uint8_t *out, size_t room, joiner plan, pairs two) {
    store_upto(out, room, (vector)_mm512_permutexvar_epi8(RAW(plan), RAW(two)));
}

/* A mask of bytes has four bits for each lane. */
#define EACH_NIBBLE(pattern) (UINT64_C(0x1111111111111111) * (pattern))

BF_OPERATION size_t squeeze(vector lanes, uint32_t *codes, uint8_t *out, size_t room) {
    uint64_t kept = nonzero_bytes(lanes | lanes >> 8 | 1);
    kept |= kept >> 2 & EACH_NIBBLE(2);
    /* A nibble is 1, 3, 7 or 15: its third bit is the code's high bit, and its parity gives the low one. */
    *codes = (uint32_t)_pext_u64(kept ^ ((kept >> 1 ^ kept >> 2) & EACH_NIBBLE(2)), EACH_NIBBLE(6));
    store_upto(out, room, (vector)_mm512_mask_compress_epi8(RAW(lanes), kept, RAW(lanes)));
    return ones_in(kept);
}

BF_OPERATION size_t spread(uint32_t codes, const uint8_t *in, size_t room, vector *lanes) {
    /* Each byte gets its lane's code, and is kept if that reaches it. */
    bytes own =
        (bytes)_mm512_multishift_epi64_epi8(RAW(load(lane_numbers) * 0x02020202), RAW(each_lane(codes))) & 3;
    __mmask64 kept = _mm512_cmpge_epu8_mask(RAW(own), RAW(each_lane(0x03020100)));
    *lanes = (vector)_mm512_mask_expand_epi8(opaque_zero(), kept, RAW(load_upto(in, room)));
    return ones_in(kept);
}

BF_OPERATION size_t squeeze_twins(twins numbers, uint64_t *codes, uint8_t *out) {
    uint64_t kept = nonzero_bytes((vector)(numbers | 1));
    *codes = kept >> 1 & EACH_NIBBLE(5);
    store(out, (vector)_mm512_mask_compress_epi8(RAW(numbers), kept, RAW(numbers)));
    return ones_in(kept);
}

BF_OPERATION size_t spread_twins(uint64_t codes, const uint8_t *in, vector *numbers) {
    uint64_t kept = codes << 1 | EACH_NIBBLE(5);
    *numbers = (vector)_mm512_mask_expand_epi8(opaque_zero(), kept, RAW(load(in)));
    return ones_in(kept);
}

#include "codecs/kernels/vector/template.h"

const bf_kernels bf_avx512_kernels = KERNEL_TABLE("avx512");
#endif
