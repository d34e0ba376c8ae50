/* The template's operations that AVX2 and NEON lack, built from tables and from shuffles within each 16-byte
 * half of a vector. */
#include "codecs/kernels/lane_tables.h"

/* In registers: a round trip through memory would stall the load. */
BF_OPERATION vector load_part(const void *from, size_t size) {
    const uint8_t *at = from;
    return (vector)(pairs){load_le_upto(at, size), size > 8 ? load_le_upto(at + 8, size - 8) : 0,
                           size > 16 ? load_le_upto(at + 16, size - 16) : 0,
                           size > 24 ? load_le_upto(at + 24, size - 24) : 0};
}

BF_OPERATION void store_part(void *to, size_t size, vector lanes) {
    for (size_t i = 0; i < LANES / 2 && 8 * i < size; i++)
        store_le_upto((uint8_t *)to + 8 * i, size - 8 * i, ((pairs)lanes)[i]);
}

BF_OPERATION vector big_endian(vector lanes) {
    return (vector)shuffle_halves((bytes)lanes, (bytes)(load(lane_numbers) % 4 * 0x04040404 + 0x00010203));
}

BF_OPERATION vector compress(vector lanes, unsigned mask) {
    return permute(lanes, widen_bytes(bf_lanes.set_bits[mask]));
}

BF_OPERATION vector expand(vector lanes, unsigned mask) {
    vector ranks = widen_bytes(bf_lanes.ranks[mask]);
    return permute(lanes, ranks) & ~(vector)(ranks == 0xFF);
}

/* The high half's numbers start width / 2 bytes in. */
BF_OPERATION bytes plan_gather(vector starts, unsigned width) {
    return (bytes)((starts - (width / 2 & (vector)(load(lane_numbers) >= 4))) * 0x01010101 + 0x03020100);
}

BF_OPERATION vector gather(const uint8_t *from, bytes index, unsigned width) {
    return (vector)shuffle_halves(load_halves(from, from + width / 2), index);
}

/* No position passes a multiple of 64, so the bytes can be added as one word. */
BF_OPERATION void store_set_bits(uint8_t *out, uint64_t word, bytes first) {
    uint64_t base = ((pairs)first)[0];
#pragma GCC unroll 8
    for (unsigned shift = 0; shift < 64; shift += 8, base += UINT64_C(0x0808080808080808)) {
        uint8_t byte = (uint8_t)(word >> shift);
        store_le64(out, load_le64(bf_lanes.set_bits[byte]) + base);
        out += ones_in(byte);
    }
}

/* A binary search by halves: the instruction for this is very slow on AMD before Zen 3. */
BF_OPERATION size_t select_one(uint64_t word, size_t below) {
    assert(below < ones_in(word));
    unsigned place = 0;
    for (unsigned step = 32; step > 0; step /= 2)
        place += ones_in(low_bits(word, place + step)) <= below ? step : 0;
    return place;
}

/* The high half follows `first_size` bytes of the low one. */
BF_OPERATION void store_end_to_end(uint8_t *out, size_t room, size_t first_size, bytes both) {
    if (LIKELY(room >= VECTOR_BYTES)) {
        store_halves(out, out + first_size, both);
        return;
    }
    uint8_t spare[VECTOR_BYTES] = {0};
    store_halves(spare, spare + first_size, both);
    memcpy(out, spare, room);
}

typedef struct {
    bytes shuffle;
    size_t first_size;
} joiner;

BF_OPERATION joiner make_joiner(pairs sizes, unsigned width) {
    bytes place = (bytes)(load(lane_numbers) % 4 * 0x04040404 + 0x03020100);
    bytes first = shuffle_halves((bytes)sizes, (bytes){0});
    return (joiner){place + ((bytes)(place >= first) & (8 - first)), width / 2};
}

BF_OPERATION void store_joined(uint8_t *out, size_t room, joiner plan, pairs two) {
    store_end_to_end(out, room, plan.first_size, shuffle_halves((bytes)two, plan.shuffle));
}

BF_OPERATION size_t squeeze(vector lanes, uint32_t *codes, uint8_t *out, size_t room) {
    /* For each lane, a nibble with its code in the low two bits; then the nibbles close up. */
    uint32_t used = nonzero_bytes(lanes), high = (used >> 2 | used >> 3) & 0x11111111;
    uint32_t code = high << 1 | ((used >> 3 | (used >> 1 & ~high)) & 0x11111111);
    code = (code | code >> 2) & 0x0F0F0F0F;
    code |= code >> 4;
    uint8_t first = (uint8_t)code, second = (uint8_t)(code >> 16);
    *codes = first | (uint32_t)second << 8;
    bytes shuffle = load_halves(bf_lanes.squeeze[first], bf_lanes.squeeze[second]);
    store_end_to_end(out, room, bf_lanes.data_size[first], shuffle_halves((bytes)lanes, shuffle));
    return (size_t)bf_lanes.data_size[first] + bf_lanes.data_size[second];
}

BF_OPERATION size_t spread(uint32_t codes, const uint8_t *in, size_t room, vector *lanes) {
    size_t first = codes % 256, second = codes / 256;
    uint8_t spare[VECTOR_BYTES];
    if (UNLIKELY(room < VECTOR_BYTES)) {
        store(spare, load_part(in, room));
        in = spare;
    }
    bytes shuffle = load_halves(bf_lanes.spread[first], bf_lanes.spread[second]);
    *lanes = (vector)shuffle_halves(load_halves(in, in + bf_lanes.data_size[first]), shuffle);
    return (size_t)bf_lanes.data_size[first] + bf_lanes.data_size[second];
}
