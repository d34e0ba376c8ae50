/* The kernels decode_bins and decode_small_bins: the tANS decoder of ans_decoder.h, with one of the decoder's
 * lanes in each lane of a vector. */
#ifndef BITFLOOR_VECTOR_BINS_H
#define BITFLOOR_VECTOR_BINS_H

#include "codecs/kernels/plain_loops.h"

/* Returns table[indexes[i]] in lane i, with one load per lane. The CPU's gather instructions are no faster,
 * and on some CPUs far slower. */
BF_OPERATION vector look_up_lanes(const uint32_t *table, const uint32_t *indexes) {
    vector entries = {0};
#pragma GCC unroll 16
    for (size_t lane = 0; lane < LANES; lane++) entries[lane] = table[indexes[lane]];
    return entries;
}

/* Returns word index[i] of the stream in lane i. The words come from words[0] or, if `has_two`, from both
 * vectors. An index out of range wraps around. */
BF_OPERATION vector word_by_index(const vector words[2], vector index, bool has_two) {
    vector first = permute(words[0], index), in_second = (vector)((index & LANES) != 0);
    return has_two ? (first & ~in_second) | (permute(words[1], index) & in_second) : first;
}

/* Returns lanes with their lowest lengths[i] bits set, for lengths under 32. */
BF_OPERATION vector low_bit_masks(vector lengths) {
    return ~(~(vector){0} << lengths);
}

/* For each number, its bin, and the low and high 32 bits of its offset in that bin. */
typedef struct {
    _Alignas(64) uint32_t bins[BLOCK], offsets[BLOCK], upper_offsets[BLOCK];
} decoded_fields;

/* Reads the fields of one vector of entries, from bit `position` on. Stores the next states in `states`, and
 * the bins and offsets in `out` from index `at`. Returns the total length of the fields.
 *
 * A prefix sum of the lengths tells each lane where its field ends. The stream is loaded as big-endian 32-bit
 * words. A lane takes the word in which its field ends and the word before, and shifts the pair right until
 * the field's last bit is bit 0. With lengths 20 and 20 from bit 0, the second field ends at bit 39. That is
 * in word 1, with 24 bits after it, so the field is the low 20 bits of (word 0, word 1) >> 24.
 *
 * If all fields have under 32 bits, they are within one vector of the stream. With `are_long` they may have
 * up to 63 bits, so two vectors are loaded and each lane takes a third word. The caller ensures that the
 * loaded bytes exist. */
BF_OPERATION size_t take_fields(vector entry, uint32_t *states, const uint8_t *in, size_t position,
                                decoded_fields *out, size_t at, bool are_long) {
    vector length = FIELD_LENGTH(entry), state_length = STATE_LENGTH(entry);
    vector sums = prefix_sum(length), last_bit = sums + ((uint32_t)(position % 8) - 1),
           bits_after = ~last_bit % 32;
    const vector words[] = {reverse_bytes(load(in + position / 8)),
                            reverse_bytes(load(in + position / 8 + (are_long ? VECTOR_BYTES : 0)))};
    vector word_before = word_by_index(words, last_bit / 32 - 1, are_long);
    vector field = funnel_shift(word_by_index(words, last_bit / 32, are_long), word_before, bits_after);
    store(states, BASE_STATE(entry) + (field & low_bit_masks(state_length)));
    store(out->bins + at, BIN_OF(entry));
    if (are_long) {
        vector has_upper = (vector)((length & 32) != 0), mask = low_bit_masks(length % 32);
        vector upper = funnel_shift(word_before, word_by_index(words, last_bit / 32 - 2, true), bits_after) &
                       mask & has_upper;
        store(out->offsets + at, funnel_shift(field & (mask | has_upper), upper, state_length));
        store(out->upper_offsets + at, upper >> state_length);
    } else {
        store(out->offsets + at, (field & low_bit_masks(length)) >> state_length);
    }
    return sums[LANES - 1];
}

/* Adds each offset to the first number of its bin, for `count` numbers from index `first`. */
BF_OPERATION void join_numbers(const uint64_t *lower, const decoded_fields *from, size_t first, size_t count,
                               uint64_t *restrict numbers, bool are_long) {
#pragma GCC unroll 16
    for (size_t i = first; i < first + count; i++)
        numbers[i] =
            lower[from->bins[i]] + from->offsets[i] + (are_long ? (uint64_t)from->upper_offsets[i] << 32 : 0);
}

/* Decodes whole *rounds* of VECTOR_LANES numbers, one from each state, and advances *next_bit. Returns how
 * many numbers it decoded. A round starts only if `reach` bytes remain, which covers the longest fields and
 * the two vectors that take_fields may load.
 *
 * Going from a state to its successor takes many cycles. But only the position passes from one vector of a
 * round to the next, so the CPU overlaps the vectors' work. The numbers of the previous round are joined
 * during the remaining wait. */
BF_OPERATION size_t decode_rounds(ans_decoder *decoder, const uint8_t *in, size_t size, size_t *next_bit,
                                  size_t count, uint64_t *restrict numbers, bool are_long) {
    const uint64_t *lower = decoder->lower;
    size_t done = 0, position = *next_bit,
           reach = VECTOR_LANES / 8 * decoder->longest_field + 2 * VECTOR_BYTES;
    decoded_fields fields;
    for (; done + VECTOR_LANES <= count && position / 8 + reach <= size; done += VECTOR_LANES) {
#pragma GCC unroll 4
        for (size_t lane = 0; lane < VECTOR_LANES; lane += LANES) {
            uint32_t *states = decoder->states + lane;
            vector entry = look_up_lanes(decoder->entries, states);
            if (are_long) store(fields.upper_offsets + done + lane, (vector){0});
            position += are_long && greater_mask(FIELD_LENGTH(entry), broadcast(31))
                            ? take_fields(entry, states, in, position, &fields, done + lane, true)
                            : take_fields(entry, states, in, position, &fields, done + lane, false);
            if (done > 0) join_numbers(lower, &fields, done - VECTOR_LANES + lane, LANES, numbers, are_long);
        }
    }
    if (done > 0) join_numbers(lower, &fields, done - VECTOR_LANES, VECTOR_LANES, numbers, are_long);
    *next_bit = position;
    return done;
}

/* The scalar loop takes what the rounds leave: the last numbers of a block or of the stream, decoders with
 * fewer lanes, and fields of 64 bits or more. */
BF_KERNEL size_t decode_bins(ans_decoder *decoder, const uint8_t *in, size_t size, size_t position,
                             size_t count, uint64_t *numbers) {
    size_t done = 0;
    if (decoder->lanes == VECTOR_LANES && decoder->longest_field < 64)
        done = decoder->longest_field < 32
                   ? decode_rounds(decoder, in, size, &position, count, numbers, false)
                   : decode_rounds(decoder, in, size, &position, count, numbers, true);
    return done == count ? position
                         : decode_bins_scalar(decoder, in, size, position, count - done, numbers + done);
}

/* ---- Small numbers ---- */

/* Returns the joined entries of every second state, from states[0] on. */
BF_OPERATION u64_vector look_up_alternate_lanes(const uint64_t *joined, const uint32_t *states) {
    u64_vector entries = {0};
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES / 2; lane++) entries[lane] = joined[states[2 * lane]];
    return entries;
}

/* Decodes one round of `lanes` numbers, as take_fields does for short fields, and returns the position
 * after them. The first number of each bin arrives with the entry, so the numbers never leave the vectors.
 *
 * The way from a state to its successor is longer than the CPU can look ahead. The first loop therefore does
 * the first half of that work for all vectors, and the second loop does the rest. */
BF_OPERATION size_t decode_small_round(uint32_t *states, const uint64_t *joined, const uint8_t *in,
                                       size_t position, size_t lanes, uint32_t *numbers) {
    enum { VECTORS = MOST_LANES / LANES };
    vector entries[VECTORS], lowers[VECTORS], sums[VECTORS];
#pragma GCC unroll 1
    for (size_t i = 0; i < lanes / LANES; i++) {
        u64_vector even = look_up_alternate_lanes(joined, states + i * LANES),
                   odd = look_up_alternate_lanes(joined, states + i * LANES + 1);
        entries[i] = (vector)((even & UINT32_MAX) | odd << 32);
        lowers[i] = (vector)(even >> 32 | (odd & ~(uint64_t)UINT32_MAX));
        sums[i] = prefix_sum(FIELD_LENGTH(entries[i]));
    }
#pragma GCC unroll 1
    for (size_t i = 0; i < lanes / LANES; i++) {
        vector entry = entries[i], state_length = STATE_LENGTH(entry);
        vector last_bit = sums[i] + ((uint32_t)(position % 8) - 1),
               words = reverse_bytes(load(in + position / 8));
        vector field =
            funnel_shift(permute(words, last_bit / 32), permute(words, last_bit / 32 - 1), ~last_bit % 32);
        store(states + i * LANES, BASE_STATE(entry) + (field & low_bit_masks(state_length)));
        store(numbers + i * LANES,
              lowers[i] + ((field & low_bit_masks(FIELD_LENGTH(entry))) >> state_length));
        position += sums[i][LANES - 1];
    }
    return position;
}

BF_KERNEL size_t decode_small_bins(ans_decoder *decoder, const uint64_t *joined, const uint8_t *in,
                                   size_t size, size_t position, size_t count, uint32_t *numbers) {
    size_t lanes = decoder->lanes, done = 0, end = lanes % VECTOR_LANES == 0 ? count : 0,
           reach = lanes / 8 * decoder->longest_field + VECTOR_BYTES;
    for (; done + lanes <= end && position / 8 + reach <= size; done += lanes)
        position =
            lanes == MOST_LANES
                ? decode_small_round(decoder->states, joined, in, position, MOST_LANES, numbers + done)
                : decode_small_round(decoder->states, joined, in, position, VECTOR_LANES, numbers + done);
    return done == count
               ? position
               : decode_small_bins_scalar(decoder, joined, in, size, position, count - done, numbers + done);
}

#endif
