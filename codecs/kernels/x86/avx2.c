/* AVX2 with BMI2: Intel since Haswell, AMD since Excavator. */
#include "codecs/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET __attribute__((target("avx2,bmi,bmi2,popcnt,movbe")))
#include "codecs/kernels/vector_types.h"

#define RAW(lanes) ((__m256i)(lanes))

BF_OPERATION unsigned above(vector a, vector b) {
    return (unsigned)_mm256_movemask_ps((__m256)_mm256_cmpgt_epi32(RAW(a ^ 1U << 31), RAW(b ^ 1U << 31)));
}

BF_OPERATION vector permute(vector lanes, vector index) {
    return (vector)_mm256_permutevar8x32_epi32(RAW(lanes), RAW(index));
}

BF_OPERATION vector funnel(vector low, vector high, vector shift) {
    return low >> shift | (vector)_mm256_sllv_epi32(RAW(high), RAW(32 - shift));
}

BF_OPERATION vector prefix_sum(vector sum) {
    sum += (vector)_mm256_slli_si256(RAW(sum), 4);
    sum += (vector)_mm256_slli_si256(RAW(sum), 8);
    __m256i half_totals = _mm256_shuffle_epi32(RAW(sum), 0xFF);
    return sum + (vector)_mm256_permute2x128_si256(half_totals, half_totals, 0x08);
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

BF_OPERATION uint32_t nonzero_bytes(vector lanes) {
    return ~(uint32_t)_mm256_movemask_epi8(RAW((bytes)lanes == 0));
}

#include "codecs/kernels/eight_lanes.h"
#include "codecs/kernels/template.h"

const bf_kernels bf_avx2_kernels = KERNEL_TABLE("avx2");
#endif
