/* The vector kernels for NEON, which every 64-bit ARM CPU has. This file defines the operations that
 * vector/template.h and vector/eight_lanes.h describe. A vector is two 16-byte registers, its *halves*,
 * because the template needs eight lanes for packed numbers to fill whole bytes. */
#include "codecs/kernels/kernels.h"

#ifdef __aarch64__
#include <arm_neon.h>

#define LANES 8
#define TARGET
#include "codecs/kernels/vector/types.h"

/* A vector, as two registers and as the operand of a two-register table look-up. */
typedef union {
    vector lanes;
    uint32x4_t words[2];
    uint8x16x2_t table;
} neon_halves;

BF_OPERATION vector join(uint32x4_t low, uint32x4_t high) {
    return (neon_halves){.words = {low, high}}.lanes;
}

BF_OPERATION uint32x4_t half(vector lanes, size_t which) {
    return (neon_halves){lanes}.words[which];
}

BF_OPERATION uint8x16_t byte_half(u8_vector lanes, size_t which) {
    return (uint8x16_t)half((vector)lanes, which);
}

/* NEON has no instruction that collects a mask. So each lane of a comparison keeps its own bit, and the lanes
 * are added: true, false, true, false gives 1 + 4. */
BF_OPERATION unsigned greater_mask(vector a, vector b) {
    const uint32x4_t bits = {1, 2, 4, 8};
    return vaddvq_u32(vcgtq_u32(half(a, 0), half(b, 0)) & bits) |
           vaddvq_u32(vcgtq_u32(half(a, 1), half(b, 1)) & bits) << 4;
}

BF_OPERATION unsigned sign_mask(vector lanes) {
    return greater_mask(lanes, broadcast(INT32_MAX));
}

/* NEON permutes only bytes, so the lane index i becomes the byte indexes 4i to 4i + 3. */
BF_OPERATION vector permute(vector lanes, vector index) {
    u8_vector byte_indexes = (u8_vector)(index % LANES * 0x04040404 + 0x03020100);
    uint8x16x2_t table = (neon_halves){lanes}.table;
    return join((uint32x4_t)vqtbl2q_u8(table, byte_half(byte_indexes, 0)),
                (uint32x4_t)vqtbl2q_u8(table, byte_half(byte_indexes, 1)));
}

/* `high` is shifted in two steps, because a single shift by 32 would be undefined. */
BF_OPERATION vector funnel_shift(vector low, vector high, vector shift) {
    return low >> shift | high << 1 << (31 - shift);
}

/* Adds the register to itself, moved up by one lane and then by two: 1 1 1 1 becomes 1 2 2 2 and then 1 2 3
 * 4. */
BF_OPERATION uint32x4_t prefix_sum_of_half(uint32x4_t sum) {
    sum += vextq_u32(vdupq_n_u32(0), sum, 3);
    return sum + vextq_u32(vdupq_n_u32(0), sum, 2);
}

BF_OPERATION vector prefix_sums_of_halves(vector lanes) {
    return join(prefix_sum_of_half(half(lanes, 0)), prefix_sum_of_half(half(lanes, 1)));
}

BF_OPERATION vector last_of_halves(vector lanes) {
    return join(vdupq_laneq_u32(half(lanes, 0), 3), vdupq_laneq_u32(half(lanes, 1), 3));
}

BF_OPERATION vector middle_halves(vector before, vector after) {
    return join(half(before, 1), half(after, 0));
}

BF_OPERATION bool shares_bits(vector a, vector b) {
    return vmaxvq_u32(half(a & b, 0) | half(a & b, 1));
}

/* Assembles the vector in registers. Copying the bytes to a buffer would stall the load that reads them
 * back. */
BF_OPERATION vector load_partial(const void *from, size_t size) {
    const uint8_t *at = from;
    return (vector)(u64_vector){load_le_upto(at, size), size > 8 ? load_le_upto(at + 8, size - 8) : 0,
                                size > 16 ? load_le_upto(at + 16, size - 16) : 0,
                                size > 24 ? load_le_upto(at + 24, size - 24) : 0};
}

BF_OPERATION vector load_partial_lanes(const uint32_t *from, size_t lanes) {
    return load_partial(from, 4 * lanes);
}

BF_OPERATION void store_partial_lanes(uint32_t *to, size_t lanes, vector numbers) {
    store_partial(to, 4 * lanes, numbers);
}

BF_OPERATION vector interleave(vector even, vector odd, int which) {
    uint32x4_t a = half(even, (size_t)which), b = half(odd, (size_t)which);
    return join(vzip1q_u32(a, b), vzip2q_u32(a, b));
}

BF_OPERATION vector interleave_u16(u16_vector even, u16_vector odd, int which) {
    uint16x8_t a = (uint16x8_t)half((vector)even, (size_t)which),
               b = (uint16x8_t)half((vector)odd, (size_t)which);
    return join((uint32x4_t)vzip1q_u16(a, b), (uint32x4_t)vzip2q_u16(a, b));
}

BF_OPERATION u64_vector interleave_u64(u64_vector even, u64_vector odd, int which) {
    uint64x2_t a = (uint64x2_t)half((vector)even, (size_t)which),
               b = (uint64x2_t)half((vector)odd, (size_t)which);
    return (u64_vector)join((uint32x4_t)vzip1q_u64(a, b), (uint32x4_t)vzip2q_u64(a, b));
}

BF_OPERATION u16_vector load_u8_as_u16(const uint8_t *from) {
    uint8x16_t loaded = vld1q_u8(from);
    return (u16_vector)join((uint32x4_t)vmovl_u8(vget_low_u8(loaded)), (uint32x4_t)vmovl_high_u8(loaded));
}

BF_OPERATION u64_vector previous_in_halves_u64(u64_vector two) {
    return (u64_vector)join(vextq_u32(vdupq_n_u32(0), half((vector)two, 0), 2),
                            vextq_u32(vdupq_n_u32(0), half((vector)two, 1), 2));
}

BF_OPERATION u64_vector last_of_halves_u64(u64_vector two) {
    return (u64_vector)join((uint32x4_t)vdupq_laneq_u64((uint64x2_t)half((vector)two, 0), 1),
                            (uint32x4_t)vdupq_laneq_u64((uint64x2_t)half((vector)two, 1), 1));
}

/* Returns the low 16 bits of all eight lanes, in one register. */
BF_OPERATION uint32x4_t low_u16_of_lanes(vector lanes) {
    return (uint32x4_t)vuzp1q_u16((uint16x8_t)half(lanes, 0), (uint16x8_t)half(lanes, 1));
}

BF_OPERATION u16_vector narrow_to_u16(vector first, vector second) {
    return (u16_vector)join(low_u16_of_lanes(first), low_u16_of_lanes(second));
}

BF_OPERATION vector join_adjacent_u16(u16_vector both, unsigned width) {
    return ((vector)both & UINT16_MAX) | (vector)both >> 16 << width;
}

BF_OPERATION vector shift_counts(unsigned count) {
    return broadcast(count);
}

/* Computes the full 32-bit products, and keeps their odd 16-bit parts, which are the high ones. */
BF_OPERATION uint32x4_t multiply_high_of_half(uint16x8_t a, uint16x8_t b) {
    return (uint32x4_t)vuzp2q_u16((uint16x8_t)vmull_u16(vget_low_u16(a), vget_low_u16(b)),
                                  (uint16x8_t)vmull_high_u16(a, b));
}

BF_OPERATION u16_vector multiply_high_u16(u16_vector a, u16_vector b) {
    return (u16_vector)join(
        multiply_high_of_half((uint16x8_t)half((vector)a, 0), (uint16x8_t)half((vector)b, 0)),
        multiply_high_of_half((uint16x8_t)half((vector)a, 1), (uint16x8_t)half((vector)b, 1)));
}

BF_OPERATION vector add_adjacent_i16(u16_vector both) {
    return join((uint32x4_t)vpaddlq_s16((int16x8_t)half((vector)both, 0)),
                (uint32x4_t)vpaddlq_s16((int16x8_t)half((vector)both, 1)));
}

/* Two septets in 16 bits have the value low + 256 * high. Subtracting 128 * high leaves low + 128 * high. */
BF_OPERATION vector join_septets(vector septets) {
    return join_adjacent_u16((u16_vector)(septets - (septets >> 1 & 0x3F803F80)), 14);
}

BF_OPERATION vector load_u16_as_u32(const uint16_t *from) {
    uint16x8_t shorts = vld1q_u16(from);
    return join(vmovl_u16(vget_low_u16(shorts)), vmovl_high_u16(shorts));
}

BF_OPERATION u64_vector previous_lanes_u64(u64_vector two) {
    uint32x4_t low = half((vector)two, 0);
    return (u64_vector)join(vextq_u32(low, low, 2), vextq_u32(low, half((vector)two, 1), 2));
}

BF_OPERATION vector load_u8_as_u32(const uint8_t *from) {
    uint16x8_t shorts = vmovl_u8(vld1_u8(from));
    return join(vmovl_u16(vget_low_u16(shorts)), vmovl_high_u16(shorts));
}

BF_OPERATION u8_vector shuffle_halves(u8_vector from, u8_vector index) {
    return (u8_vector)join((uint32x4_t)vqtbl1q_u8(byte_half(from, 0), byte_half(index, 0)),
                           (uint32x4_t)vqtbl1q_u8(byte_half(from, 1), byte_half(index, 1)));
}

BF_OPERATION u8_vector load_halves(const void *low, const void *high) {
    return (u8_vector)join((uint32x4_t)vld1q_u8(low), (uint32x4_t)vld1q_u8(high));
}

BF_OPERATION u8_vector load_twice(const void *both) {
    return load_halves(both, both);
}

BF_OPERATION void store_halves(void *low, void *high, u8_vector both) {
    vst1q_u8(low, byte_half(both, 0));
    vst1q_u8(high, byte_half(both, 1));
}

/* Each nonzero byte keeps its own bit of a mask byte. Three pairwise additions then sum each eight bytes into
 * one. */
BF_OPERATION uint32_t nonzero_byte_mask(vector lanes) {
    const uint8x16_t bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t low = byte_half((u8_vector)lanes, 0), high = byte_half((u8_vector)lanes, 1);
    uint8x16_t sums = vpaddq_u8(vtstq_u8(low, low) & bits, vtstq_u8(high, high) & bits);
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u32((uint32x4_t)vpaddq_u8(sums, sums), 0);
}

BF_OPERATION uint32_t byte_sign_mask(vector lanes) {
    return nonzero_byte_mask(lanes & 0x80808080);
}

#include "codecs/kernels/vector/eight_lanes.h"
#include "codecs/kernels/vector/template.h"

const bf_kernels bf_neon_kernels = KERNEL_TABLE("neon");
#endif
