/* The vector kernels for AVX2 with BMI2: Intel since Haswell, AMD since Excavator. This file defines the
 * operations that vector/template.h and vector/eight_lanes.h describe. */
#include "codecs/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt,movbe")))
#include "codecs/kernels/vector/types.h"

/* Casts a vector to the type that the intrinsics take. */
#define RAW(lanes) ((__m256i)(lanes))

BF_OPERATION unsigned sign_mask(vector lanes) {
    return (unsigned)_mm256_movemask_ps((__m256)lanes);
}

/* AVX2 compares only signed numbers. Flipping both top bits turns unsigned order into signed order. */
BF_OPERATION unsigned greater_mask(vector a, vector b) {
    return sign_mask((vector)_mm256_cmpgt_epi32(RAW(a ^ 1U << 31), RAW(b ^ 1U << 31)));
}

BF_OPERATION vector permute(vector lanes, vector index) {
    return (vector)_mm256_permutevar8x32_epi32(RAW(lanes), RAW(index));
}

/* For a shift of 0, `high` is shifted by 32. The intrinsic then gives 0, whereas C's operator is
 * undefined. */
BF_OPERATION vector funnel_shift(vector low, vector high, vector shift) {
    return low >> shift | (vector)_mm256_sllv_epi32(RAW(high), RAW(32 - shift));
}

BF_OPERATION bool shares_bits(vector a, vector b) {
    return !_mm256_testz_si256(RAW(a), RAW(b));
}

/* Returns all ones in the first `count` lanes, and zeros in the others. */
BF_OPERATION __m256i first_lanes_mask(size_t count) {
    return RAW((i32_vector)load(lane_indexes) < (int32_t)count);
}

/* Masked moves are slow on some CPUs, but no slower than the mispredicted branches that they avoid. */
BF_OPERATION vector load_partial_lanes(const uint32_t *from, size_t lanes) {
    return (vector)_mm256_maskload_epi32((const int *)from, first_lanes_mask(lanes));
}

BF_OPERATION void store_partial_lanes(uint32_t *to, size_t lanes, vector numbers) {
    _mm256_maskstore_epi32((int *)to, first_lanes_mask(lanes), RAW(numbers));
}

/* A masked load takes only whole lanes. The remaining size % 4 bytes are the top of the buffer's last four.
 * For a size of 6, lane 0 gets bytes 0 to 3, and lane 1 gets bytes 2 to 5 shifted right by 16 bits. */
BF_OPERATION vector load_partial(const void *from, size_t size) {
    const uint8_t *at = from;
    uint64_t rest =
        LIKELY(size >= 4) ? (uint64_t)load_le32(at + size - 4) << size % 4 * 8 >> 32 : load_le_upto(at, size);
    return (vector)_mm256_maskload_epi32(from, first_lanes_mask(size / 4)) |
           ((uint32_t)rest & (vector)(load(lane_indexes) == (uint32_t)(size / 4)));
}

/* The first step turns a b c d into a, a + b, c, c + d. It is a 64-bit shift, because Intel has only one port
 * for shuffles. The second step adds lane 1 to lanes 2 and 3. */
BF_OPERATION vector prefix_sums_of_halves(vector sum) {
    const vector second_lanes = {~0U, ~0U, 0x07060504, 0x07060504, ~0U, ~0U, 0x07060504, 0x07060504};
    sum += (vector)((u64_vector)sum << 32);
    return sum + (vector)_mm256_shuffle_epi8(RAW(sum), RAW(second_lanes));
}

BF_OPERATION vector last_of_halves(vector lanes) {
    return (vector)_mm256_shuffle_epi32(RAW(lanes), 0xFF);
}

BF_OPERATION vector middle_halves(vector before, vector after) {
    return (vector)_mm256_permute2x128_si256(RAW(before), RAW(after), 0x21);
}

/* Returns the low halves of both vectors if `which` is 0, and otherwise their high halves. AVX2's unpack
 * instructions interleave within each half, and this step puts their results in order. */
BF_OPERATION __m256i select_halves(__m256i low, __m256i high, int which) {
    return which ? _mm256_permute2x128_si256(low, high, 0x31)
                 : _mm256_inserti128_si256(low, _mm256_castsi256_si128(high), 1);
}

BF_OPERATION vector interleave(vector even, vector odd, int which) {
    return (vector)select_halves(_mm256_unpacklo_epi32(RAW(even), RAW(odd)),
                                 _mm256_unpackhi_epi32(RAW(even), RAW(odd)), which);
}

BF_OPERATION vector interleave_u16(u16_vector even, u16_vector odd, int which) {
    return (vector)select_halves(_mm256_unpacklo_epi16(RAW(even), RAW(odd)),
                                 _mm256_unpackhi_epi16(RAW(even), RAW(odd)), which);
}

BF_OPERATION u64_vector interleave_u64(u64_vector even, u64_vector odd, int which) {
    return (u64_vector)select_halves(_mm256_unpacklo_epi64(RAW(even), RAW(odd)),
                                     _mm256_unpackhi_epi64(RAW(even), RAW(odd)), which);
}

BF_OPERATION u16_vector load_u8_as_u16(const uint8_t *from) {
    return (u16_vector)_mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)from));
}

/* The pack instruction works within halves, so the permutation swaps the middle two quarters of its
 * result. */
BF_OPERATION u16_vector narrow_to_u16(vector first, vector second) {
    return (u16_vector)_mm256_permute4x64_epi64(_mm256_packus_epi32(RAW(first), RAW(second)), 0xD8);
}

/* One multiply-add computes low * 1 + high * 2^width. Its factors are signed 16-bit numbers, which limits the
 * width to 14. */
BF_OPERATION vector join_adjacent_u16(u16_vector both, unsigned width) {
    return (vector)_mm256_madd_epi16(RAW(both), RAW(broadcast(0x10000U << width | 1)));
}

/* The empty asm hides that the counts are equal. Otherwise the compiler would pick the shift by a single
 * count, which takes Intel's one port for shuffles. */
BF_OPERATION vector shift_counts(unsigned count) {
    vector counts = broadcast(count);
    __asm__("" : "+x"(counts));
    return counts;
}

BF_OPERATION u16_vector multiply_high_u16(u16_vector a, u16_vector b) {
    return (u16_vector)_mm256_mulhi_epu16(RAW(a), RAW(b));
}

BF_OPERATION vector add_adjacent_i16(u16_vector both) {
    return join_adjacent_u16(both, 0);
}

/* A multiply-add of bytes by 1 and 128 joins two septets into 14 bits, and a second one joins those into
 * 28. */
BF_OPERATION vector join_septets(vector septets) {
    return join_adjacent_u16((u16_vector)_mm256_maddubs_epi16(RAW(broadcast(0x80018001)), RAW(septets)), 14);
}

BF_OPERATION vector load_u16_as_u32(const uint16_t *from) {
    return (vector)_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from));
}

BF_OPERATION u8_vector load_twice(const void *half) {
    return (u8_vector)_mm256_broadcastsi128_si256(_mm_loadu_si128(half));
}

BF_OPERATION uint32_t byte_sign_mask(vector lanes) {
    return (uint32_t)_mm256_movemask_epi8(RAW(lanes));
}

BF_OPERATION u64_vector previous_lanes_u64(u64_vector two) {
    return (u64_vector)_mm256_permute4x64_epi64(RAW(two), 0x90);
}

BF_OPERATION vector load_u8_as_u32(const uint8_t *from) {
    return (vector)_mm256_cvtepu8_epi32(_mm_loadu_si64(from));
}

BF_OPERATION u8_vector shuffle_halves(u8_vector from, u8_vector index) {
    return (u8_vector)_mm256_shuffle_epi8(RAW(from), RAW(index));
}

BF_OPERATION u8_vector load_halves(const void *low, const void *high) {
    return (u8_vector)_mm256_loadu2_m128i(high, low);
}

/* The low half is stored first, since the high half may overlap it. */
BF_OPERATION void store_halves(void *low, void *high, u8_vector both) {
    _mm_storeu_si128(low, _mm256_castsi256_si128(RAW(both)));
    _mm_storeu_si128(high, _mm256_extracti128_si256(RAW(both), 1));
}

BF_OPERATION u64_vector previous_in_halves_u64(u64_vector two) {
    return (u64_vector)_mm256_slli_si256(RAW(two), 8);
}

BF_OPERATION u64_vector last_of_halves_u64(u64_vector two) {
    return (u64_vector)_mm256_unpackhi_epi64(RAW(two), RAW(two));
}

BF_OPERATION uint32_t nonzero_byte_mask(vector lanes) {
    return ~byte_sign_mask((vector)((u8_vector)lanes == 0));
}

#include "codecs/kernels/vector/eight_lanes.h"
#include "codecs/kernels/vector/template.h"

const bf_kernels bf_avx2_kernels = KERNEL_TABLE("avx2");
#endif
