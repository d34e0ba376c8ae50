/* NEON, which every 64-bit ARM has. A vector is two registers, so that its packed numbers fill whole
 * bytes. */
#include "codecs/kernels/kernels.h"

#ifdef __aarch64__
#include <arm_neon.h>

#define LANES 8
#define TARGET
#include "codecs/kernels/vector/types.h"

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

BF_OPERATION unsigned signs_of(vector lanes) {
    return above(lanes, each_lane(INT32_MAX));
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

BF_OPERATION vector prefix_sums_of_halves(vector lanes) {
    return join(prefix_sum_of_half(half(lanes, 0)), prefix_sum_of_half(half(lanes, 1)));
}
BF_OPERATION vector last_of_halves(vector lanes) {
    return join(vdupq_laneq_u32(half(lanes, 0), 3), vdupq_laneq_u32(half(lanes, 1), 3));
}
BF_OPERATION vector middle_halves(vector before, vector after) {
    return join(half(before, 1), half(after, 0));
}

BF_OPERATION bool overlaps(vector a, vector b) {
    return vmaxvq_u32(half(a & b, 0) | half(a & b, 1));
}

/* In registers: a round trip through memory would stall the load. */
BF_OPERATION vector load_part(const void *from, size_t size) {
    const uint8_t *at = from;
    return (vector)(pairs){load_le_upto(at, size), size > 8 ? load_le_upto(at + 8, size - 8) : 0,
                           size > 16 ? load_le_upto(at + 16, size - 16) : 0,
                           size > 24 ? load_le_upto(at + 24, size - 24) : 0};
}

BF_OPERATION vector load_few(const uint32_t *from, size_t lanes) {
    return load_part(from, 4 * lanes);
}
BF_OPERATION void store_few(uint32_t *to, size_t lanes, vector numbers) {
    store_part(to, 4 * lanes, numbers);
}

BF_OPERATION vector interleave(vector even, vector odd, int which) {
    uint32x4_t a = half(even, (size_t)which), b = half(odd, (size_t)which);
    return join(vzip1q_u32(a, b), vzip2q_u32(a, b));
}

BF_OPERATION vector interleave_twins(twins even, twins odd, int which) {
    uint16x8_t a = (uint16x8_t)half((vector)even, (size_t)which),
               b = (uint16x8_t)half((vector)odd, (size_t)which);
    return join((uint32x4_t)vzip1q_u16(a, b), (uint32x4_t)vzip2q_u16(a, b));
}
BF_OPERATION pairs interleave_pairs(pairs even, pairs odd, int which) {
    uint64x2_t a = (uint64x2_t)half((vector)even, (size_t)which),
               b = (uint64x2_t)half((vector)odd, (size_t)which);
    return (pairs)join((uint32x4_t)vzip1q_u64(a, b), (uint32x4_t)vzip2q_u64(a, b));
}

BF_OPERATION twins bytes_as_twins(const uint8_t *from) {
    uint8x16_t all = vld1q_u8(from);
    return (twins)join((uint32x4_t)vmovl_u8(vget_low_u8(all)), (uint32x4_t)vmovl_high_u8(all));
}

BF_OPERATION pairs first_pairs_moved_up(pairs two) {
    return (pairs)join(vextq_u32(vdupq_n_u32(0), half((vector)two, 0), 2),
                       vextq_u32(vdupq_n_u32(0), half((vector)two, 1), 2));
}
BF_OPERATION pairs last_pairs_of_halves(pairs two) {
    return (pairs)join((uint32x4_t)vdupq_laneq_u64((uint64x2_t)half((vector)two, 0), 1),
                       (uint32x4_t)vdupq_laneq_u64((uint64x2_t)half((vector)two, 1), 1));
}

BF_OPERATION uint32x4_t narrowed(vector lanes) {
    return (uint32x4_t)vuzp1q_u16((uint16x8_t)half(lanes, 0), (uint16x8_t)half(lanes, 1));
}
BF_OPERATION twins as_twins(vector first, vector second) {
    return (twins)join(narrowed(first), narrowed(second));
}
BF_OPERATION vector join_twins(twins both, unsigned width) {
    return ((vector)both & UINT16_MAX) | (vector)both >> 16 << width;
}
BF_OPERATION vector shift_by(unsigned count) {
    return each_lane(count);
}

BF_OPERATION uint32x4_t upper_products_of_half(uint16x8_t a, uint16x8_t b) {
    return (uint32x4_t)vuzp2q_u16((uint16x8_t)vmull_u16(vget_low_u16(a), vget_low_u16(b)),
                                  (uint16x8_t)vmull_high_u16(a, b));
}
BF_OPERATION twins upper_products(twins a, twins b) {
    return (twins)join(
        upper_products_of_half((uint16x8_t)half((vector)a, 0), (uint16x8_t)half((vector)b, 0)),
        upper_products_of_half((uint16x8_t)half((vector)a, 1), (uint16x8_t)half((vector)b, 1)));
}

BF_OPERATION vector add_twins(twins both) {
    return join((uint32x4_t)vpaddlq_s16((int16x8_t)half((vector)both, 0)),
                (uint32x4_t)vpaddlq_s16((int16x8_t)half((vector)both, 1)));
}
BF_OPERATION vector join_septets(vector septets) {
    return join_twins((twins)(septets - (septets >> 1 & 0x3F803F80)), 14);
}

BF_OPERATION vector widen_shorts(const uint16_t *from) {
    uint16x8_t shorts = vld1q_u16(from);
    return join(vmovl_u16(vget_low_u16(shorts)), vmovl_high_u16(shorts));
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

BF_OPERATION bytes load_twice(const void *both) {
    return load_halves(both, both);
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

BF_OPERATION uint32_t top_bits(vector lanes) {
    return nonzero_bytes(lanes & 0x80808080);
}

#include "codecs/kernels/vector/eight_lanes.h"
#include "codecs/kernels/vector/template.h"

const bf_kernels bf_neon_kernels = KERNEL_TABLE("neon");
#endif
