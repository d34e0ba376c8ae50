#include "codecs/adaptive/gapfit/ans.h"

/* A bin too light for a state of its own gets one all the same. The others share the rest: each in turn takes
 * its part of what is left, so that the total comes out exactly. */
static void share_states(const bin_table *bins, unsigned state_bits, uint16_t *shares) {
    uint64_t total = 0, states = UINT64_C(1) << state_bits, weight_left = 0, bins_left = 0;
    assert(bins->count <= states);
    for (size_t bin = 0; bin < bins->count; bin++) total += weight_of(bins, bin);
    for (size_t bin = 0; bin < bins->count; bin++) {
        bool is_light = (uint64_t)weight_of(bins, bin) << state_bits < total;
        shares[bin] = is_light;
        states -= is_light;
        bins_left += !is_light;
        weight_left += is_light ? 0 : weight_of(bins, bin);
    }
    for (size_t bin = 0; bin < bins->count; bin++) {
        if (shares[bin]) continue;
        uint64_t weight = weight_of(bins, bin), fair = (weight * states + weight_left / 2) / weight_left;
        bins_left--;
        shares[bin] = (uint16_t)MIN(MAX(fair, 1), states - bins_left);
        states -= shares[bin];
        weight_left -= weight;
    }
}

/* The coder is the more exact, the more evenly each bin's states are spread. An odd stride reaches every
 * state, and one near the golden section of them leaves no clumps. */
static void deal_states(const bin_table *bins, unsigned state_bits, uint16_t *shares, uint16_t *bin_at) {
    share_states(bins, state_bits, shares);
    size_t mask = top_of(state_bits), stride = (size_t)40503 >> (16 - state_bits) | 1, state = 0;
    for (size_t bin = 0; bin < bins->count; bin++)
        for (size_t i = 0; i < shares[bin]; i++) bin_at[(state += stride) & mask] = (uint16_t)bin;
}

/* A bin's f states are numbered from f to 2f - 1. Such a number, shifted up to R + 1 bits, starts its
 * range. */
void bf_make_ans_decoding(const bin_table *bins, unsigned state_bits, ans_decoder *decoder) {
    uint16_t next[MOST_BINS], bin_at[MOST_STATES];
    deal_states(bins, state_bits, next, bin_at);
    for (uint32_t state = 0, states = 1U << state_bits; state < states; state++) {
        uint32_t bin = bin_at[state], number = next[bin]++, length = state_bits - floor_log2(number);
        decoder->entries[state] = state_entry(bin, bins->width[bin], (number << length) - states, length);
    }
    decoder->lower = bins->lower;
    decoder->longest_field = 0;
    for (size_t bin = 0; bin < bins->count; bin++) /* next[bin] is now 2f */
        decoder->longest_field =
            MAX(decoder->longest_field, bins->width[bin] + state_bits + 1 - floor_log2(next[bin]));
}

void bf_make_ans_encoding(const bin_table *bins, unsigned state_bits, ans_encoding *table) {
    uint16_t next[MOST_BINS], bin_at[MOST_STATES];
    deal_states(bins, state_bits, next, bin_at);
    for (uint32_t bin = 0, before = 0; bin < bins->count; bin++) {
        uint32_t share = next[bin], longest = state_bits - floor_log2(share);
        table->of_bin[bin].length_bias = (longest << 16) - (share << longest);
        table->of_bin[bin].first = (int32_t)before - (int32_t)share;
        next[bin] = (uint16_t)before;
        before += share;
    }
    for (uint32_t state = 0, states = 1U << state_bits; state < states; state++)
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): each state has been dealt */
        table->states[next[bin_at[state]]++] = (uint16_t)(states + state);
    for (size_t bin = 0; bin < bins->count; bin++) table->last_state[bin] = table->states[next[bin] - 1];
}
