/* The entropy decoder of ans_decoder.h, a vector of lanes at a time. */
#ifndef BITFLOOR_VECTOR_BINS_H
#define BITFLOOR_VECTOR_BINS_H

#include "codecs/kernels/plain_loops.h"

/* One load for each lane. The gather instructions are no faster, and on some CPUs far slower. */
BF_OPERATION vector look_up(const uint32_t *table, const uint32_t *indexes) {
    vector found = {0};
#pragma GCC unroll 16
    for (size_t lane = 0; lane < LANES; lane++) found[lane] = table[indexes[lane]];
    return found;
}

/* Words of the stream by index, from one vector of them or two. */
BF_OPERATION vector word_by_index(const vector words[2], vector index, bool has_two) {
    vector first = permute(words[0], index), in_second = (vector)((index & LANES) != 0);
    return has_two ? (first & ~in_second) | (permute(words[1], index) & in_second) : first;
}

BF_OPERATION vector mask_of(vector lengths) {
    return ~(~(vector){0} << lengths);
}

typedef struct {
    _Alignas(64) uint32_t bins[BLOCK], places[BLOCK], upper_places[BLOCK];
} decoded_fields;

/* A prefix sum of the fields' lengths tells each lane where its field ends. Fields of under 32 bits all lie
 * in one vector of the stream, from which a lane takes the word that its field ends in and the word before.
 * *Long* ones, of under 64, lie in two vectors and take a third word. Returns the bits that they took. */
BF_OPERATION size_t take_fields(vector entry, uint32_t *states, const uint8_t *in, size_t position,
                                decoded_fields *out, size_t at, bool are_long) {
    vector length = FIELD_LENGTH(entry), state_length = STATE_LENGTH(entry);
    vector sums = prefix_sum(length), last = sums + ((uint32_t)(position % 8) - 1), after = ~last % 32;
    const vector words[] = {big_endian(load(in + position / 8)),
                            big_endian(load(in + position / 8 + (are_long ? VECTOR_BYTES : 0)))};
    vector before = word_by_index(words, last / 32 - 1, are_long);
    vector field = funnel(word_by_index(words, last / 32, are_long), before, after);
    store(states, BASE_STATE(entry) + (field & mask_of(state_length)));
    store(out->bins + at, BIN_OF(entry));
    if (are_long) {
        vector has_upper = (vector)((length & 32) != 0), mask = mask_of(length % 32);
        vector upper = funnel(before, word_by_index(words, last / 32 - 2, true), after) & mask & has_upper;
        store(out->places + at, funnel(field & (mask | has_upper), upper, state_length));
        store(out->upper_places + at, upper >> state_length);
    } else {
        store(out->places + at, (field & mask_of(length)) >> state_length);
    }
    return sums[LANES - 1];
}

BF_OPERATION void join_numbers(const uint64_t *lower, const decoded_fields *from, size_t first, size_t count,
                               uint64_t *restrict numbers, bool are_long) {
#pragma GCC unroll 16
    for (size_t i = first; i < first + count; i++)
        numbers[i] =
            lower[from->bins[i]] + from->places[i] + (are_long ? (uint64_t)from->upper_places[i] << 32 : 0);
}

/* Whole rounds of all lanes, as far as the stream surely reaches. Only the position passes from one vector to
 * the next, so the long way from a state to its successor overlaps among the vectors. The numbers of the
 * round before are joined in that wait. */
BF_OPERATION size_t decode_rounds(ans_decoder *decoder, const uint8_t *in, size_t size, size_t *next_bit,
                                  size_t count, uint64_t *restrict numbers, bool are_long) {
    const uint64_t *lower = decoder->lower;
    size_t done = 0, position = *next_bit, reach = MOST_LANES / 8 * decoder->longest_field + 2 * VECTOR_BYTES;
    decoded_fields fields;
    for (; done + MOST_LANES <= count && position / 8 + reach <= size; done += MOST_LANES) {
#pragma GCC unroll 4
        for (size_t lane = 0; lane < MOST_LANES; lane += LANES) {
            uint32_t *states = decoder->states + lane;
            vector entry = look_up(decoder->entries, states);
            if (are_long) store(fields.upper_places + done + lane, (vector){0});
            position += are_long && above(FIELD_LENGTH(entry), each_lane(31))
                            ? take_fields(entry, states, in, position, &fields, done + lane, true)
                            : take_fields(entry, states, in, position, &fields, done + lane, false);
            if (done > 0) join_numbers(lower, &fields, done - MOST_LANES + lane, LANES, numbers, are_long);
        }
    }
    if (done > 0) join_numbers(lower, &fields, done - MOST_LANES, MOST_LANES, numbers, are_long);
    *next_bit = position;
    return done;
}

BF_KERNEL size_t decode_bins(ans_decoder *decoder, const uint8_t *in, size_t size, size_t position,
                             size_t count, uint64_t *numbers) {
    size_t done = 0;
    if (decoder->lanes == MOST_LANES && decoder->longest_field < 64)
        done = decoder->longest_field < 32
                   ? decode_rounds(decoder, in, size, &position, count, numbers, false)
                   : decode_rounds(decoder, in, size, &position, count, numbers, true);
    return done == count ? position
                         : decode_bins_in_turn(decoder, in, size, position, count - done, numbers + done);
}

#endif
