/* The vector kernels for AVX-512 with VBMI2: Intel since Ice Lake, AMD since Zen 4. This file defines the
 * operations that vector/template.h describes. */
#include "codecs/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 16
#define TARGET                                                                         \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2," \
                          "avx512vpopcntdq,bmi,bmi2,lzcnt,popcnt,movbe")))
#include "codecs/kernels/vector/types.h"

/* Casts a vector to the type that the intrinsics take. */
#define RAW(lanes) ((__m512i)(lanes))

/* Returns a zero vector that the compiler cannot recognise as zero. On AMD, a zeroing expand waits for the
 * last write to its destination register, which chains a loop's iterations together. An expand that merges
 * into this zero does not wait. */
BF_OPERATION __m512i opaque_zero(void) {
    __m512i zero = _mm512_setzero_si512();
    __asm__("" : "+v"(zero));
    return zero;
}

/* Returns a mask with its lowest `size` bits set. */
BF_OPERATION __mmask64 first_bytes(size_t size) {
    return _bzhi_u64(UINT64_MAX, (unsigned)size);
}

BF_OPERATION vector load_partial(const void *from, size_t size) {
    return (vector)_mm512_maskz_loadu_epi8(first_bytes(size), from);
}

BF_OPERATION void store_partial(void *to, size_t size, vector lanes) {
    _mm512_mask_storeu_epi8(to, first_bytes(size), RAW(lanes));
}

BF_OPERATION vector load_partial_lanes(const uint32_t *from, size_t lanes) {
    return (vector)_mm512_maskz_loadu_epi32((__mmask16)first_bytes(lanes), from);
}

BF_OPERATION void store_partial_lanes(uint32_t *to, size_t lanes, vector numbers) {
    _mm512_mask_storeu_epi32(to, (__mmask16)first_bytes(lanes), RAW(numbers));
}

BF_OPERATION bool shares_bits(vector a, vector b) {
    return _mm512_test_epi32_mask(RAW(a), RAW(b));
}

/* Each masked comparison keeps the lanes that have differed from every number so far, so the lanes that drop
 * out are the matches. Four independent chains of comparisons hide their latency. */
BF_OPERATION unsigned match_mask(vector lanes, const uint32_t *numbers) {
    __mmask16 differ[4] = {0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF};
#pragma GCC unroll 16
    for (size_t i = 0; i < LANES; i++)
        differ[i % 4] = _mm512_mask_cmpneq_epi32_mask(differ[i % 4], RAW(lanes), RAW(broadcast(numbers[i])));
    return (unsigned)_kand_mask16(_kand_mask16(differ[0], differ[1]), _kand_mask16(differ[2], differ[3])) ^
           ALL_LANES;
}

BF_OPERATION unsigned greater_mask(vector a, vector b) {
    return _mm512_cmpgt_epu32_mask(RAW(a), RAW(b));
}

BF_OPERATION vector permute(vector lanes, vector index) {
    return (vector)_mm512_permutexvar_epi32(RAW(index), RAW(lanes));
}

BF_OPERATION vector funnel_shift(vector low, vector high, vector shift) {
    return (vector)_mm512_shrdv_epi32(RAW(low), RAW(high), RAW(shift));
}

BF_OPERATION vector compress(vector lanes, unsigned mask) {
    return (vector)_mm512_mask_compress_epi32(RAW(lanes), (__mmask16)mask, RAW(lanes));
}

BF_OPERATION vector set_bit_indexes(unsigned mask) {
    return compress(load(lane_indexes), mask);
}

BF_OPERATION vector expand(vector lanes, unsigned mask) {
    return (vector)_mm512_mask_expand_epi32(opaque_zero(), (__mmask16)mask, RAW(lanes));
}

/* Lane 0 gets 0, which continue_sum_u64 relies on. */
BF_OPERATION u64_vector previous_lanes_u64(u64_vector two) {
    return (u64_vector)_mm512_alignr_epi64(RAW(two), _mm512_setzero_si512(), 7);
}

/* Each step doubles the size of the summed groups, from 2 lanes to 16, by adding the last lane of a group's
 * lower half to all of its upper half. Eight ones become 1 2 1 2 1 2 1 2, then 1 2 3 4 1 2 3 4, and then 1 to
 * 8. */
BF_OPERATION vector prefix_sum(vector sum) {
    sum += (vector)((u64_vector)sum << 32);
    sum += (vector)_mm512_maskz_shuffle_epi32(0xCCCC, RAW(sum), 0x50);
    sum += (vector)_mm512_maskz_permutexvar_epi32(0xF0F0, RAW((load(lane_indexes) & 8) + 3), RAW(sum));
    return sum + (vector)_mm512_maskz_permutexvar_epi32(0xFF00, RAW(broadcast(7)), RAW(sum));
}

/* The total so far, in every lane. It is updated from the vector's own prefix sum and not from the values, so
 * only one addition depends on the previous vector. */
typedef vector running_sum;

BF_OPERATION running_sum start_sum(uint32_t from) {
    return broadcast(from);
}

BF_OPERATION vector continue_sum(running_sum *sum, vector numbers) {
    vector within = prefix_sum(numbers), values = *sum + within;
    *sum += permute(within, broadcast(LANES - 1));
    return values;
}

BF_OPERATION uint32_t sum_total(running_sum sum) {
    return sum[0];
}

/* Lane i counts the mask's bits above bit i. For a count of 0 to 15, XOR with 15 subtracts the count from
 * 15. */
BF_OPERATION vector backward_ranks(unsigned mask) {
    return (vector)_mm512_popcnt_epi32(RAW(broadcast(mask) & ~1U << load(lane_indexes))) ^ (LANES - 1);
}

/* In a permutation of two vectors, indexes from LANES up select from the second. The first half of the result
 * has the indexes 0 16 1 17 and so on. */
BF_OPERATION vector interleave(vector even, vector odd, int which) {
    vector index = load(lane_indexes) / 2 + load(lane_indexes) % 2 * LANES + (which ? LANES / 2 : 0);
    return (vector)_mm512_permutex2var_epi32(RAW(even), RAW(index), RAW(odd));
}

BF_OPERATION vector interleave_u16(u16_vector even, u16_vector odd, int which) {
    vector index = (load(lane_indexes) + (which ? LANES : 0)) * 0x10001 + (2 * LANES << 16);
    return (vector)_mm512_permutex2var_epi16(RAW(even), RAW(index), RAW(odd));
}

BF_OPERATION u64_vector interleave_u64(u64_vector even, u64_vector odd, int which) {
    u64_vector index = (u64_vector)load(lane_indexes_u64) / 2 +
                       (u64_vector)load(lane_indexes_u64) % 2 * (LANES / 2) + (which ? LANES / 4 : 0);
    return (u64_vector)_mm512_permutex2var_epi64(RAW(even), RAW(index), RAW(odd));
}

typedef u64_vector running_sum_u64;

BF_OPERATION running_sum_u64 start_sum_u64(uint64_t from) {
    return (u64_vector){0} + from;
}

/* The prefix sum adds the vector to itself, moved up by 1, 2 and then 4 lanes. */
BF_OPERATION u64_vector continue_sum_u64(running_sum_u64 *sum, u64_vector within) {
    within += previous_lanes_u64(within);
    within += (u64_vector)_mm512_alignr_epi64(RAW(within), _mm512_setzero_si512(), 6);
    within += (u64_vector)_mm512_alignr_epi64(RAW(within), _mm512_setzero_si512(), 4);
    u64_vector values = *sum + within;
    *sum += (u64_vector)_mm512_permutexvar_epi64(RAW((u64_vector){0} + 7), RAW(within));
    return values;
}

BF_OPERATION u16_vector load_u8_as_u16(const uint8_t *from) {
    return (u16_vector)_mm512_cvtepu8_epi16(_mm256_loadu_si256((const void *)from));
}

BF_OPERATION u16_vector lane_indexes_u16(void) {
    return (u16_vector)(load(lane_indexes) * 0x20002 + 0x10000);
}

BF_OPERATION u16_vector narrow_to_u16(vector first, vector second) {
    return (u16_vector)_mm512_permutex2var_epi16(RAW(first), RAW(2 * lane_indexes_u16()), RAW(second));
}

/* One multiply-add computes low * 1 + high * 2^width. Its factors are signed 16-bit numbers, which limits the
 * width to 14. */
BF_OPERATION vector join_adjacent_u16(u16_vector both, unsigned width) {
    return (vector)_mm512_madd_epi16(RAW(both), RAW(broadcast(0x10000U << width | 1)));
}

BF_OPERATION vector shift_counts(unsigned count) {
    return broadcast(count);
}

BF_OPERATION u16_vector multiply_high_u16(u16_vector a, u16_vector b) {
    return (u16_vector)_mm512_mulhi_epu16(RAW(a), RAW(b));
}

BF_OPERATION vector add_adjacent_i16(u16_vector both) {
    return join_adjacent_u16(both, 0);
}

/* A multiply-add of bytes by 1 and 128 joins two septets into 14 bits, and a second one joins those into
 * 28. */
BF_OPERATION vector join_septets(vector septets) {
    return join_adjacent_u16((u16_vector)_mm512_maddubs_epi16(RAW(broadcast(0x80018001)), RAW(septets)), 14);
}

BF_OPERATION u8_vector lane_indexes_u8(void) {
    return (u8_vector)(load(lane_indexes) * 0x04040404 + 0x03020100);
}

BF_OPERATION vector reverse_bytes(vector lanes) {
    return (vector)_mm512_shuffle_epi8(RAW(lanes), RAW(lane_indexes_u8() ^ 3));
}

BF_OPERATION vector load_u16_as_u32(const uint16_t *from) {
    return (vector)_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)from));
}

BF_OPERATION uint64_t byte_sign_mask(vector lanes) {
    return _mm512_movepi8_mask(RAW(lanes));
}

BF_OPERATION uint64_t nonzero_byte_mask(vector lanes) {
    return _mm512_test_epi8_mask(RAW(lanes), RAW(lanes));
}

/* Each 32 bits of the word serve as the mask that compresses a vector of their 32 positions. */
BF_OPERATION uint16_t *store_set_bits(uint16_t *out, const uint8_t *word, u16_vector first) {
    for (size_t at = 0; at < 8; at += 4, first += 32) {
        __m512i positions = RAW(lane_indexes_u16() + first);
        uint32_t mask = load_le32(word + at);
        store(out, (vector)_mm512_mask_compress_epi16(positions, mask, positions));
        out += ones_in(mask);
    }
    return out;
}

/* The permutation gives lane i the bytes i to i + 3, and compress keeps the lanes that the mask marks. */
BF_OPERATION vector load_words_at(const uint8_t *in, unsigned mask) {
    __m512i window = _mm512_castsi256_si512(_mm256_loadu_si256((const void *)in));
    return compress(
        (vector)_mm512_permutexvar_epi8(RAW(load(lane_indexes) * 0x01010101 + 0x03020100), window), mask);
}

/* Copies a lane's start s to its four bytes, and adds 0 1 2 3. AVX-512 shuffles bytes across the whole
 * vector, so the width is not needed. */
BF_OPERATION u8_vector plan_gather(vector starts, unsigned width) {
    (void)width;
    return (u8_vector)_mm512_shuffle_epi8(RAW(starts), RAW(lane_indexes_u8() & 12)) + (lane_indexes_u8() & 3);
}

BF_OPERATION u8_vector load_gather_table(const void *plan) {
    return (u8_vector)load(plan);
}

BF_OPERATION vector gather_bytes(const uint8_t *from, u8_vector index, unsigned width) {
    (void)width;
    return (vector)_mm512_permutexvar_epi8(RAW(index), RAW(load(from)));
}

typedef u8_vector join_plan;

/* The shift sets the first sizes[i] bytes of each 64-bit lane to all ones, and their mask compresses the
 * bytes' indexes. The sizes 1 2 ... give the shuffle 0 8 9 and so on. */
BF_OPERATION join_plan plan_join(u64_vector sizes, unsigned width) {
    (void)width;
    __mmask64 owned = _mm512_movepi8_mask(_mm512_srlv_epi64(RAW(~(u64_vector){0}), RAW(64 - 8 * sizes)));
    return (join_plan)_mm512_maskz_compress_epi8(owned, RAW(lane_indexes_u8()));
}

BF_OPERATION void store_joined(uint8_t *out, size_t room, join_plan plan, u64_vector two) {
    store_upto(out, room, (vector)_mm512_permutexvar_epi8(RAW(plan), RAW(two)));
}

/* Repeats a 4-bit pattern for all 16 lanes. A mask of bytes has one nibble per lane. */
#define EACH_NIBBLE(pattern) (UINT64_C(0x1111111111111111) * (pattern))

/* `kept` marks each lane's first byte and every byte up to its highest nonzero one. ORing in the next higher
 * byte, and then copying bit 3 to bit 1, fills the holes: the lane 0x01000005 keeps all four bytes. */
BF_OPERATION size_t squeeze(vector lanes, uint32_t *codes, uint8_t *out, size_t room) {
    uint64_t kept = nonzero_byte_mask(lanes | lanes >> 8 | 1);
    kept |= kept >> 2 & EACH_NIBBLE(2);
    /* The nibbles 0001, 0011, 0111 and 1111 have the codes 0 to 3. Bit 2 is the code's high bit, and the XOR
     * of bits 1 to 3 is its low bit. */
    *codes = (uint32_t)_pext_u64(kept ^ ((kept >> 1 ^ kept >> 2) & EACH_NIBBLE(2)), EACH_NIBBLE(6));
    store_upto(out, room, (vector)_mm512_mask_compress_epi8(RAW(lanes), kept, RAW(lanes)));
    return ones_in(kept);
}

/* The multishift copies each lane's code to all four of its bytes. Byte k of a lane is present if the code is
 * at least k, so the code 1 gives the nibble 0011. The expand then puts the data in the present bytes. */
BF_OPERATION size_t spread(uint32_t codes, const uint8_t *in, size_t room, vector *lanes) {
    u8_vector lane_codes =
        (u8_vector)_mm512_multishift_epi64_epi8(RAW(load(lane_indexes) * 0x02020202), RAW(broadcast(codes))) &
        3;
    __mmask64 kept = _mm512_cmpge_epu8_mask(RAW(lane_codes), RAW(broadcast(0x03020100)));
    *lanes = (vector)_mm512_mask_expand_epi8(opaque_zero(), kept, RAW(load_upto(in, room)));
    return ones_in(kept);
}

/* Every low byte is kept. The mask's bit for a high byte, moved down by one, is the number's code. */
BF_OPERATION size_t squeeze_u16(u16_vector numbers, uint64_t *codes, uint8_t *out) {
    uint64_t kept = nonzero_byte_mask((vector)(numbers | 1));
    *codes = kept >> 1 & EACH_NIBBLE(5);
    store(out, (vector)_mm512_mask_compress_epi8(RAW(numbers), kept, RAW(numbers)));
    return ones_in(kept);
}

BF_OPERATION size_t spread_u16(uint64_t codes, const uint8_t *in, vector *numbers) {
    uint64_t kept = codes << 1 | EACH_NIBBLE(5);
    *numbers = (vector)_mm512_mask_expand_epi8(opaque_zero(), kept, RAW(load(in)));
    return ones_in(kept);
}

#include "codecs/kernels/vector/template.h"

const bf_kernels bf_avx512_kernels = KERNEL_TABLE("avx512");
#endif
