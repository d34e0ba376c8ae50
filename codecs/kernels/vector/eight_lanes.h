/* The operations of template.h that AVX2 and NEON share. Both have eight lanes, lack compress and expand
 * instructions, and shuffle bytes cheaply only within each 16-byte *half* of a vector. So these operations
 * work on halves and take their shuffles from tables.
 *
 * The including file first defines permute, nonzero_byte_mask and the following. The examples have v = a b c
 * d | e f g h.
 *
 *   prefix_sums_of_halves(v)       A separate prefix sum of each half.
 *   last_of_halves(v)              d d d d | h h h h. last_of_halves_u64 does this for 64-bit lanes.
 *   previous_in_halves_u64(v)      0 0 a b | 0 0 e f.
 *   middle_halves(v, w)            The high half of v, followed by the low half of w.
 *   shuffle_halves(v, index)       Byte i gets byte index[i] of its own half, or 0 for the index 0xFF.
 *   load_halves(low, high)         Loads each half from its own address.
 *   load_twice(from)               Loads the same 16 bytes into both halves.
 *   store_halves(low, high, v)     Stores each half at its own address. The high half is stored last.
 *   load_u8_as_u32(from)           Loads eight bytes into 32-bit lanes.
 *   sign_mask(v)                   The mask of the lanes whose top bit is set. */
#include "codecs/kernels/lane_tables.h"

BF_OPERATION void store_partial(void *to, size_t size, vector lanes) {
    for (size_t i = 0; i < LANES / 2 && 8 * i < size; i++)
        store_le_upto((uint8_t *)to + 8 * i, size - 8 * i, ((u64_vector)lanes)[i]);
}

/* ---- Prefix sums ---- */

/* Each half is summed by itself, and then gets its *base*: the total of everything before that half. Suppose
 * that the halves of one vector have the totals A and B, and those of the next have C and D. The low base
 * then advances by A + B and the high base by B + C, which is (A, B) + (B, C). So only one shuffle crosses
 * between halves, and only one addition depends on the previous vector's bases. */
typedef struct {
    vector bases;  /* the base of each half of the latest vector, in all four of its lanes */
    vector totals; /* the total of each half of the latest vector, likewise */
} running_sum;

BF_OPERATION running_sum start_sum(uint32_t from) {
    return (running_sum){broadcast(from), {0}};
}

BF_OPERATION vector continue_sum(running_sum *sum, vector numbers) {
    vector within = prefix_sums_of_halves(numbers), totals = last_of_halves(within);
    sum->bases += sum->totals + middle_halves(sum->totals, totals);
    sum->totals = totals;
    return sum->bases + within;
}

BF_OPERATION uint32_t sum_total(running_sum sum) {
    return (sum.bases + sum.totals)[LANES - 1];
}

/* Like running_sum, for 64-bit lanes. */
typedef struct {
    u64_vector bases, totals;
} running_sum_u64;

BF_OPERATION running_sum_u64 start_sum_u64(uint64_t from) {
    return (running_sum_u64){(u64_vector){0} + from, {0}};
}

BF_OPERATION u64_vector continue_sum_u64(running_sum_u64 *sum, u64_vector numbers) {
    u64_vector within = numbers + previous_in_halves_u64(numbers), totals = last_of_halves_u64(within);
    sum->bases += sum->totals + (u64_vector)middle_halves((vector)sum->totals, (vector)totals);
    sum->totals = totals;
    return sum->bases + within;
}

BF_OPERATION vector prefix_sum(vector numbers) {
    vector within = prefix_sums_of_halves(numbers);
    return within + middle_halves((vector){0}, last_of_halves(within));
}

/* ---- Comparing and moving lanes ---- */

BF_OPERATION unsigned match_mask(vector lanes, const uint32_t *numbers) {
    vector equal = {0};
#pragma GCC unroll 8
    for (size_t i = 0; i < LANES; i++) equal |= (vector)(lanes == numbers[i]);
    return sign_mask(equal);
}

/* The shuffle's indexes are 3 2 1 0, 7 6 5 4 and so on. */
BF_OPERATION vector reverse_bytes(vector lanes) {
    return (vector)shuffle_halves((u8_vector)lanes,
                                  (u8_vector)(load(lane_indexes) % 4 * 0x04040404 + 0x00010203));
}

BF_OPERATION vector set_bit_indexes(unsigned mask) {
    return load_u8_as_u32(bf_lanes.set_bits[mask]);
}

BF_OPERATION vector compress(vector lanes, unsigned mask) {
    return permute(lanes, set_bit_indexes(mask));
}

BF_OPERATION vector expand(vector lanes, unsigned mask) {
    vector ranks = load_u8_as_u32(bf_lanes.ranks[mask]);
    return permute(lanes, ranks) & ~(vector)(ranks == 0xFF);
}

BF_OPERATION vector backward_ranks(unsigned mask) {
    return load_u8_as_u32(bf_lanes.backward_ranks[mask]);
}

BF_OPERATION vector load_words_at(const uint8_t *in, unsigned mask) {
    return (vector)shuffle_halves(load_twice(in), (u8_vector)load(bf_byte_codes.words[mask]));
}

/* ---- Bit packing ---- */

/* Four packed numbers take 4 * width bits, so gather_bytes loads the high half from byte width / 2, and that
 * half's indexes count from there. The multiplication copies a start s to all four bytes of its lane, and the
 * addition makes them s, s + 1, s + 2, s + 3. */
BF_OPERATION u8_vector plan_gather(vector starts, unsigned width) {
    return (u8_vector)((starts - (width / 2 & (vector)(load(lane_indexes) >= 4))) * 0x01010101 + 0x03020100);
}

/* Eight packed numbers end on a byte boundary, and gather_bytes loads the high half from that boundary. So
 * both halves use the table's first eight entries. */
BF_OPERATION u8_vector load_gather_table(const void *plan) {
    return load_twice(plan);
}

BF_OPERATION vector gather_bytes(const uint8_t *from, u8_vector index, unsigned width) {
    return (vector)shuffle_halves(load_halves(from, from + width / 2), index);
}

/* ---- Bitmaps, and storing bytes end to end ---- */

/* For each byte, stores a whole row of eight positions, and advances only by the number of set bits. The byte
 * 0x25 stores 0 2 5 and five spare entries, which the next byte overwrites. */
BF_OPERATION uint16_t *store_set_bits(uint16_t *out, const uint8_t *word, u16_vector first) {
    typedef uint16_t u16_half __attribute__((vector_size(16)));
    u16_half base, positions;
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

/* Stores the first `first_size` bytes of the low half, followed by the high half, as far as they fit
 * `room`. */
BF_OPERATION void store_end_to_end(uint8_t *out, size_t room, size_t first_size, u8_vector both) {
    if (LIKELY(room >= VECTOR_BYTES)) {
        store_halves(out, out + first_size, both);
        return;
    }
    uint8_t spare[VECTOR_BYTES] = {0};
    store_halves(spare, spare + first_size, both);
    memcpy(out, spare, room);
}

typedef struct {
    u8_vector shuffle; /* closes the hole between the two 64-bit lanes of each half */
    size_t first_size; /* the bytes kept of the low half */
} join_plan;

/* In each half, the bytes after those kept of the first 64-bit lane come from the second. If the first lane
 * keeps 3 bytes, the shuffle is 0 1 2 8 9 10 and so on. */
BF_OPERATION join_plan plan_join(u64_vector sizes, unsigned width) {
    u8_vector indexes = (u8_vector)(load(lane_indexes) % 4 * 0x04040404 + 0x03020100);
    u8_vector first_sizes = shuffle_halves((u8_vector)sizes, (u8_vector){0});
    return (join_plan){indexes + ((u8_vector)(indexes >= first_sizes) & (8 - first_sizes)), width / 2};
}

BF_OPERATION void store_joined(uint8_t *out, size_t room, join_plan plan, u64_vector two) {
    store_end_to_end(out, room, plan.first_size, shuffle_halves((u8_vector)two, plan.shuffle));
}

/* ---- Stream VByte ---- */

/* `nonzero` has a nibble for each lane, with a bit for each byte that is not 0. The lane's code is the index
 * of the nibble's highest set bit, so the lane 0x00010005 has the nibble 0101 and the code 2. The code's high
 * bit is set if byte 2 or 3 is nonzero. Its low bit is set if byte 3 is nonzero, or if byte 1 is the highest
 * nonzero one. Two shifts then pack each half's four codes into a control byte, which selects that half's
 * shuffle. */
BF_OPERATION size_t squeeze(vector lanes, uint32_t *codes, uint8_t *out, size_t room) {
    uint32_t nonzero = nonzero_byte_mask(lanes), high = (nonzero >> 2 | nonzero >> 3) & 0x11111111;
    uint32_t code = high << 1 | ((nonzero >> 3 | (nonzero >> 1 & ~high)) & 0x11111111);
    code = (code | code >> 2) & 0x0F0F0F0F;
    code |= code >> 4;
    uint8_t first = (uint8_t)code, second = (uint8_t)(code >> 16);
    *codes = first | (uint32_t)second << 8;
    u8_vector shuffle = load_halves(bf_byte_codes.squeeze[first], bf_byte_codes.squeeze[second]);
    store_end_to_end(out, room, bf_byte_codes.data_size[first], shuffle_halves((u8_vector)lanes, shuffle));
    return (size_t)bf_byte_codes.data_size[first] + bf_byte_codes.data_size[second];
}

BF_OPERATION size_t spread(uint32_t codes, const uint8_t *in, size_t room, vector *lanes) {
    size_t first = codes % 256, second = codes / 256;
    uint8_t spare[VECTOR_BYTES];
    if (UNLIKELY(room < VECTOR_BYTES)) {
        store(spare, load_partial(in, room));
        in = spare;
    }
    u8_vector shuffle = load_halves(bf_byte_codes.spread[first], bf_byte_codes.spread[second]);
    *lanes = (vector)shuffle_halves(load_halves(in, in + bf_byte_codes.data_size[first]), shuffle);
    return (size_t)bf_byte_codes.data_size[first] + bf_byte_codes.data_size[second];
}

/* The codes of 16-bit numbers are 0 or 1, so a half's two control bytes use only their even bits. Shifting
 * the second byte down by 7 puts its bits between those of the first, which gives one 8-bit table index: bits
 * 0 and 8, for numbers 0 and 4, become bits 0 and 1. */
BF_OPERATION size_t squeeze_u16(u16_vector numbers, uint64_t *codes, uint8_t *out) {
    uint32_t longer = nonzero_byte_mask((vector)numbers) >> 1 & 0x55555555, folded = longer | longer >> 7;
    size_t first = folded & 255, second = folded >> 16 & 255;
    *codes = longer;
    u8_vector shuffle = load_halves(bf_byte_codes.squeeze_u16[first], bf_byte_codes.squeeze_u16[second]);
    store_halves(out, out + 8 + ones_in(first), shuffle_halves((u8_vector)numbers, shuffle));
    return 16 + ones_in(longer);
}

BF_OPERATION size_t spread_u16(uint64_t codes, const uint8_t *in, vector *numbers) {
    size_t folded = codes | codes >> 7, first = folded & 255, second = folded >> 16 & 255;
    u8_vector shuffle = load_halves(bf_byte_codes.spread_u16[first], bf_byte_codes.spread_u16[second]);
    *numbers = (vector)shuffle_halves(load_halves(in, in + 8 + ones_in(first)), shuffle);
    return 16 + ones_in(codes);
}
