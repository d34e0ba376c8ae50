/* NEON, which every 64-bit ARM has. A vector is two registers, so that its packed numbers fill whole
 * bytes. */
#include "codecs/kernels/kernels.h"

#ifdef __aarch64__
#include <arm_neon.h>

#define LANES 8
#define TARGET
#include "codecs/kernels/vector_types.h"

typedef union {
    vector lanes;
    uint32x4_t words[2];
    uint8x16x2_t table;
} halves;

BF_OPERATION vector join(uint32x4_t low, uint32x4_t high) {
    return (halves){.words = {low, high}}.lanes;
}
BF_OPERATION uint32x4_t half(vector lanes, size_t which) {
    return (halves){lanes}.words[which];
}
BF_OPERATION uint8x16_t byte_half(bytes all, size_t which) {
    return (uint8x16_t)half((vector)all, which);
}

BF_OPERATION unsigned above(vector a, vector b) {
    const uint32x4_t bits = {1, 2, 4, 8};
    return vaddvq_u32(vcgtq_u32(half(a, 0), half(b, 0)) & bits) |
           vaddvq_u32(vcgtq_u32(half(a, 1), half(b, 1)) & bits) << 4;
}

BF_OPERATION vector permute(vector lanes, vector index) {
    bytes places = (bytes)(index % LANES * 0x04040404 + 0x03020100);
    uint8x16x2_t table = (halves){lanes}.table;
    return join((uint32x4_t)vqtbl2q_u8(table, byte_half(places, 0)),
                (uint32x4_t)vqtbl2q_u8(table, byte_half(places, 1)));
}

BF_OPERATION vector funnel(vector low, vector high, vector shift) {
    return low >> shift | high << 1 << (31 - shift);
}

BF_OPERATION uint32x4_t prefix_sum_of_half(uint32x4_t sum) {
    sum += vextq_u32(vdupq_n_u32(0), sum, 3);
    return sum + vextq_u32(vdupq_n_u32(0), sum, 2);
}

BF_OPERATION vector prefix_sum(vector lanes) {
    uint32x4_t low = prefix_sum_of_half(half(lanes, 0));
    return join(low, prefix_sum_of_half(half(lanes, 1)) + vdupq_laneq_u32(low, 3));
}

BF_OPERATION pairs previous_pairs(pairs two) {
    uint32x4_t low = half((vector)two, 0);
    return (pairs)join(vextq_u32(low, low, 2), vextq_u32(low, half((vector)two, 1), 2));
}

BF_OPERATION vector widen_bytes(const uint8_t *from) {
    uint16x8_t shorts = vmovl_u8(vld1_u8(from));
    return join(vmovl_u16(vget_low_u16(shorts)), vmovl_high_u16(shorts));
}

BF_OPERATION bytes shuffle_halves(bytes from, bytes index) {
    return (bytes)join((uint32x4_t)vqtbl1q_u8(byte_half(from, 0), byte_half(index, 0)),
                       (uint32x4_t)vqtbl1q_u8(byte_half(from, 1), byte_half(index, 1)));
}

BF_OPERATION bytes load_halves(const void *low, const void *high) {
    return (bytes)join((uint32x4_t)vld1q_u8(low), (uint32x4_t)vld1q_u8(high));
}

BF_OPERATION void store_halves(void *low, void *high, bytes both) {
    vst1q_u8(low, byte_half(both, 0));
    vst1q_u8(high, byte_half(both, 1));
}

BF_OPERATION uint32_t nonzero_bytes(vector lanes) {
    const uint8x16_t bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t low = byte_half((bytes)lanes, 0), high = byte_half((bytes)lanes, 1);
    uint8x16_t sums = vpaddq_u8(vtstq_u8(low, low) & bits, vtstq_u8(high, high) & bits);
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u32((uint32x4_t)vpaddq_u8(sums, sums), 0);
}

#include "codecs/kernels/eight_lanes.h"
#include "codecs/kernels/template.h"

const bf_kernels bf_neon_kernels = KERNEL_TABLE("neon");
#endif
