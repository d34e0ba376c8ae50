/* AVX2 with BMI2: Intel since Haswell, AMD since Excavator. */
#include "codecs/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt,movbe")))
#include "codecs/kernels/vector/types.h"

#define RAW(lanes) ((__m256i)(lanes))

BF_OPERATION unsigned signs_of(vector lanes) {
    return (unsigned)_mm256_movemask_ps((__m256)lanes);
}
BF_OPERATION unsigned above(vector a, vector b) {
    return signs_of((vector)_mm256_cmpgt_epi32(RAW(a ^ 1U << 31), RAW(b ^ 1U << 31)));
}

BF_OPERATION vector permute(vector lanes, vector index) {
    return (vector)_mm256_permutevar8x32_epi32(RAW(lanes), RAW(index));
}

BF_OPERATION vector funnel(vector low, vector high, vector shift) {
    return low >> shift | (vector)_mm256_sllv_epi32(RAW(high), RAW(32 - shift));
}

BF_OPERATION bool overlaps(vector a, vector b) {
    return !_mm256_testz_si256(RAW(a), RAW(b));
}

BF_OPERATION __m256i lanes_under(size_t count) {
    return RAW((signed_vector)load(lane_numbers) < (int32_t)count);
}

/* Masked moves are slow on some CPUs, but no slower than the mispredicted branches that they spare. */
BF_OPERATION vector load_few(const uint32_t *from, size_t lanes) {
    return (vector)_mm256_maskload_epi32((const int *)from, lanes_under(lanes));
}
BF_OPERATION void store_few(uint32_t *to, size_t lanes, vector numbers) {
    _mm256_maskstore_epi32((int *)to, lanes_under(lanes), RAW(numbers));
}

/* The bytes after the whole lanes are the top of the last four. */
BF_OPERATION vector load_part(const void *from, size_t size) {
    const uint8_t *at = from;
    uint64_t rest =
        LIKELY(size >= 4) ? (uint64_t)load_le32(at + size - 4) << size % 4 * 8 >> 32 : load_le_upto(at, size);
    return (vector)_mm256_maskload_epi32(from, lanes_under(size / 4)) |
           ((uint32_t)rest & (vector)(load(lane_numbers) == (uint32_t)(size / 4)));
}

/* The first step is a shift, since Intel has only one port for shuffles. */
BF_OPERATION vector prefix_sums_of_halves(vector sum) {
    const vector second_lanes = {~0U, ~0U, 0x07060504, 0x07060504, ~0U, ~0U, 0x07060504, 0x07060504};
    sum += (vector)((pairs)sum << 32);
    return sum + (vector)_mm256_shuffle_epi8(RAW(sum), RAW(second_lanes));
}
BF_OPERATION vector last_of_halves(vector lanes) {
    return (vector)_mm256_shuffle_epi32(RAW(lanes), 0xFF);
}
BF_OPERATION vector middle_halves(vector before, vector after) {
    return (vector)_mm256_permute2x128_si256(RAW(before), RAW(after), 0x21);
}

BF_OPERATION __m256i same_halves(__m256i low, __m256i high, int which) {
    return which ? _mm256_permute2x128_si256(low, high, 0x31)
                 : _mm256_inserti128_si256(low, _mm256_castsi256_si128(high), 1);
}
BF_OPERATION vector interleave(vector even, vector odd, int which) {
    return (vector)same_halves(_mm256_unpacklo_epi32(RAW(even), RAW(odd)),
                               _mm256_unpackhi_epi32(RAW(even), RAW(odd)), which);
}
BF_OPERATION vector interleave_twins(twins even, twins odd, int which) {
    return (vector)same_halves(_mm256_unpacklo_epi16(RAW(even), RAW(odd)),
                               _mm256_unpackhi_epi16(RAW(even), RAW(odd)), which);
}
BF_OPERATION pairs interleave_pairs(pairs even, pairs odd, int which) {
    return (pairs)same_halves(_mm256_unpacklo_epi64(RAW(even), RAW(odd)),
                              _mm256_unpackhi_epi64(RAW(even), RAW(odd)), which);
}

BF_OPERATION twins bytes_as_twins(const uint8_t *from) {
    return (twins)_mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)from));
}
BF_OPERATION twins as_twins(vector first, vector second) {
    return (twins)_mm256_permute4x64_epi64(_mm256_packus_epi32(RAW(first), RAW(second)), 0xD8);
}
BF_OPERATION vector join_twins(twins both, unsigned width) {
    return (vector)_mm256_madd_epi16(RAW(both), RAW(each_lane(0x10000U << width | 1)));
}
/* Seeing equal counts, the compiler would pick an instruction that takes Intel's one port for shuffles. */
BF_OPERATION vector shift_by(unsigned count) {
    vector counts = each_lane(count);
    __asm__("" : "+x"(counts));
    return counts;
}

BF_OPERATION twins upper_products(twins a, twins b) {
    return (twins)_mm256_mulhi_epu16(RAW(a), RAW(b));
}
BF_OPERATION vector add_twins(twins both) {
    return join_twins(both, 0);
}
BF_OPERATION vector join_septets(vector septets) {
    return join_twins((twins)_mm256_maddubs_epi16(RAW(each_lane(0x80018001)), RAW(septets)), 14);
}

BF_OPERATION vector widen_shorts(const uint16_t *from) {
    return (vector)_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from));
}
BF_OPERATION bytes load_twice(const void *half) {
    return (bytes)_mm256_broadcastsi128_si256(_mm_loadu_si128(half));
}
BF_OPERATION uint32_t top_bits(vector lanes) {
    return (uint32_t)_mm256_movemask_epi8(RAW(lanes));
}
BF_OPERATION pairs previous_pairs(pairs two) {
    return (pairs)_mm256_permute4x64_epi64(RAW(two), 0x90);
}
BF_OPERATION vector widen_bytes(const uint8_t *from) {
    return (vector)_mm256_cvtepu8_epi32(_mm_loadu_si64(from));
}
BF_OPERATION bytes shuffle_halves(bytes from, bytes index) {
    return (bytes)_mm256_shuffle_epi8(RAW(from), RAW(index));
}
BF_OPERATION bytes load_halves(const void *low, const void *high) {
    return (bytes)_mm256_loadu2_m128i(high, low);
}

/* The low half first, since the high one may overlap it. */
BF_OPERATION void store_halves(void *low, void *high, bytes both) {
    _mm_storeu_si128(low, _mm256_castsi256_si128(RAW(both)));
    _mm_storeu_si128(high, _mm256_extracti128_si256(RAW(both), 1));
}

BF_OPERATION pairs first_pairs_moved_up(pairs two) {
    return (pairs)_mm256_slli_si256(RAW(two), 8);
}
BF_OPERATION pairs last_pairs_of_halves(pairs two) {
    return (pairs)_mm256_unpackhi_epi64(RAW(two), RAW(two));
}

BF_OPERATION uint32_t nonzero_bytes(vector lanes) {
    return ~top_bits((vector)((bytes)lanes == 0));
}

#include "codecs/kernels/vector/eight_lanes.h"
#include "codecs/kernels/vector/template.h"

const bf_kernels bf_avx2_kernels = KERNEL_TABLE("avx2");
#endif
