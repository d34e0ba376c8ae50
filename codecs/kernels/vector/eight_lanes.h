/* The template's operations that AVX2 and NEON lack, built from tables and from shuffles within each 16-byte
 * half of a vector. */
#include "codecs/kernels/lane_tables.h"

BF_OPERATION void store_part(void *to, size_t size, vector lanes) {
    for (size_t i = 0; i < LANES / 2 && 8 * i < size; i++)
        store_le_upto((uint8_t *)to + 8 * i, size - 8 * i, ((pairs)lanes)[i]);
}

/* Sums go on within each half, from that half's own base. A base moves on by the two halves before it: with
 * totals A B in one vector and C D in the next, by A + B and B + C. So only one step crosses between halves,
 * and only one addition waits for the vector before. */
typedef struct {
    vector bases, totals;
} running;

BF_OPERATION running start_running(uint32_t from) {
    return (running){each_lane(from), {0}};
}

BF_OPERATION vector run_on(running *sum, vector numbers) {
    vector within = prefix_sums_of_halves(numbers), totals = last_of_halves(within);
    sum->bases += sum->totals + middle_halves(sum->totals, totals);
    sum->totals = totals;
    return sum->bases + within;
}

BF_OPERATION uint32_t total_of(running sum) {
    return (sum.bases + sum.totals)[LANES - 1];
}

typedef struct {
    pairs bases, totals;
} running_pairs;

BF_OPERATION running_pairs start_running_pairs(uint64_t from) {
    return (running_pairs){(pairs){0} + from, {0}};
}

BF_OPERATION pairs run_on_pairs(running_pairs *sum, pairs numbers) {
    pairs within = numbers + first_pairs_moved_up(numbers), totals = last_pairs_of_halves(within);
    sum->bases += sum->totals + (pairs)middle_halves((vector)sum->totals, (vector)totals);
    sum->totals = totals;
    return sum->bases + within;
}

BF_OPERATION vector prefix_sum(vector numbers) {
    vector within = prefix_sums_of_halves(numbers);
    return within + middle_halves((vector){0}, last_of_halves(within));
}

BF_OPERATION unsigned lanes_among(vector lanes, const uint32_t *numbers) {
    vector equal = {0};
#pragma GCC unroll 8
    for (size_t i = 0; i < LANES; i++) equal |= (vector)(lanes == numbers[i]);
    return signs_of(equal);
}

BF_OPERATION vector big_endian(vector lanes) {
    return (vector)shuffle_halves((bytes)lanes, (bytes)(load(lane_numbers) % 4 * 0x04040404 + 0x00010203));
}

BF_OPERATION vector set_lanes(unsigned mask) {
    return widen_bytes(bf_lanes.set_bits[mask]);
}

BF_OPERATION vector compress(vector lanes, unsigned mask) {
    return permute(lanes, set_lanes(mask));
}

BF_OPERATION vector expand(vector lanes, unsigned mask) {
    vector ranks = widen_bytes(bf_lanes.ranks[mask]);
    return permute(lanes, ranks) & ~(vector)(ranks == 0xFF);
}

BF_OPERATION vector ranks_from_the_end(unsigned mask) {
    return widen_bytes(bf_lanes.from_the_end[mask]);
}

BF_OPERATION vector words_from(const uint8_t *in, unsigned mask) {
    return (vector)shuffle_halves(load_twice(in), (bytes)load(bf_byte_codes.words[mask]));
}

/* The high half's numbers start width / 2 bytes in. */
BF_OPERATION bytes plan_gather(vector starts, unsigned width) {
    return (bytes)((starts - (width / 2 & (vector)(load(lane_numbers) >= 4))) * 0x01010101 + 0x03020100);
}

BF_OPERATION bytes load_for_gather(const void *plan) {
    return load_twice(plan);
}

BF_OPERATION vector gather(const uint8_t *from, bytes index, unsigned width) {
    return (vector)shuffle_halves(load_halves(from, from + width / 2), index);
}

BF_OPERATION uint16_t *store_set_bits(uint16_t *out, const uint8_t *word, twins first) {
    typedef uint16_t eight __attribute__((vector_size(16)));
    eight base, positions;
    memcpy(&base, &first, sizeof base);
#pragma GCC unroll 8
    for (size_t at = 0; at < 8; at++, base += 8) {
        size_t byte = word[at];
        memcpy(&positions, bf_lanes.positions[byte], sizeof positions);
        positions += base;
        memcpy(out, &positions, sizeof positions);
        out += ones_in(byte);
    }
    return out;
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
    bytes shuffle = load_halves(bf_byte_codes.squeeze[first], bf_byte_codes.squeeze[second]);
    store_end_to_end(out, room, bf_byte_codes.data_size[first], shuffle_halves((bytes)lanes, shuffle));
    return (size_t)bf_byte_codes.data_size[first] + bf_byte_codes.data_size[second];
}

BF_OPERATION size_t spread(uint32_t codes, const uint8_t *in, size_t room, vector *lanes) {
    size_t first = codes % 256, second = codes / 256;
    uint8_t spare[VECTOR_BYTES];
    if (UNLIKELY(room < VECTOR_BYTES)) {
        store(spare, load_part(in, room));
        in = spare;
    }
    bytes shuffle = load_halves(bf_byte_codes.spread[first], bf_byte_codes.spread[second]);
    *lanes = (vector)shuffle_halves(load_halves(in, in + bf_byte_codes.data_size[first]), shuffle);
    return (size_t)bf_byte_codes.data_size[first] + bf_byte_codes.data_size[second];
}

/* A half's eight codes are 0 or 1, so its two control bytes fold into one index. */
BF_OPERATION size_t squeeze_twins(twins numbers, uint64_t *codes, uint8_t *out) {
    uint32_t longer = nonzero_bytes((vector)numbers) >> 1 & 0x55555555, folded = longer | longer >> 7;
    size_t first = folded & 255, second = folded >> 16 & 255;
    *codes = longer;
    bytes shuffle = load_halves(bf_byte_codes.squeeze_twins[first], bf_byte_codes.squeeze_twins[second]);
    store_halves(out, out + 8 + ones_in(first), shuffle_halves((bytes)numbers, shuffle));
    return 16 + ones_in(longer);
}

BF_OPERATION size_t spread_twins(uint64_t codes, const uint8_t *in, vector *numbers) {
    size_t folded = codes | codes >> 7, first = folded & 255, second = folded >> 16 & 255;
    bytes shuffle = load_halves(bf_byte_codes.spread_twins[first], bf_byte_codes.spread_twins[second]);
    *numbers = (vector)shuffle_halves(load_halves(in, in + 8 + ones_in(first)), shuffle);
    return 16 + ones_in(codes);
}
