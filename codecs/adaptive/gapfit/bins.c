/* Writes and reads a table of bins, and builds the tables of its entropy coder.
 *
 * A table is its origin, its number of bins, and then each bin as three changes from the previous bin: in
 * width, in location, and in the root of the weight. A table of one bin has only the width. */
#include "codecs/adaptive/gapfit/bins.h"

/* ---- The table in the stream ---- */

/* The previous bin, from which the next bin is predicted. All members are 0 before the first bin. */
typedef struct {
    uint64_t end; /* the number after the bin's last, measured from the origin */
    uint64_t width, root;
} previous_bin;

/* A bin's *slot* is its start, measured from the origin, divided by its size. For example, the bin from 16 to
 * 23 is slot 2 of width 3. The two conversions allow a width of 64, by which C cannot shift. */
static uint64_t slot_of(uint64_t number, uint64_t width) {
    return width < 64 ? number >> width : 0;
}

static uint64_t start_of_slot(uint64_t slot, uint64_t width) {
    return width < 64 ? slot << width : 0;
}

/* Returns the first slot of this width that starts at or after the end of the previous bin. */
static uint64_t predicted_slot(previous_bin previous, uint64_t width) {
    return slot_of(previous.end + top_of((unsigned)width), width);
}

/* Returns how many low bits of the change in the root are written raw. A larger root tends to change more. */
static unsigned raw_bits_of_change(previous_bin previous) {
    return previous.root ? MAX(bitlen(previous.root), 2) - 2 : 3;
}

void bf_put_bins(bit_writer *out, const gapfit_bins *bins) {
    assert(bins->count > 1 || bins->lower[0] == bins->origin);
    put_delta(out, signed_to_code(bins->origin));
    put_gamma(out, bins->count);
    previous_bin previous = {0};
    for (size_t i = 0; i < bins->count; i++) {
        uint64_t width = bins->width[i], slot = slot_of(bins->lower[i] - bins->origin, width);
        put_gamma(out, signed_to_code(width - previous.width));
        if (bins->count == 1) break;
        put_delta(out, signed_to_code(slot - predicted_slot(previous, width)));
        uint64_t change = signed_to_code(bins->root[i] - previous.root) - 1;
        unsigned raw_bits = raw_bits_of_change(previous);
        put_gamma(out, (change >> raw_bits) + 1);
        put_bits(out, low_bits(change, raw_bits), raw_bits);
        previous = (previous_bin){start_of_slot(slot + 1, width), width, bins->root[i]};
    }
}

void bf_read_bins(gapfit_reader *in, size_t count, gapfit_bins *bins) {
    bins->origin = label_signed_field(in, "origin", code_to_signed(read_delta(in)));
    bins->count = label_field(in, "bins", check_range(in, read_gamma(in), 1, MIN(count, MOST_BINS)));
    in->fields.depth++;
    previous_bin previous = {0};
    for (size_t i = 0; i < bins->count; i++) {
        uint64_t width = check_range(in, previous.width + code_to_signed(read_gamma(in)), 0, 64);
        label_field(in, "width", width);
        uint64_t slot = 0, root = 1;
        if (bins->count > 1) {
            slot = predicted_slot(previous, width) + code_to_signed(read_delta(in));
            label_signed_field(in, "from", bins->origin + start_of_slot(slot, width));
            unsigned raw_bits = raw_bits_of_change(previous);
            uint64_t change = (read_gamma(in) - 1) << raw_bits;
            change |= get_bits(&in->fields.reader, raw_bits);
            root = check_range(in, previous.root + code_to_signed(change + 1), 1, GAPFIT_MAX_ROOT);
            label_field(in, "weight", root * root);
        }
        bins->lower[i] = bins->origin + start_of_slot(slot, width);
        bins->width[i] = (uint8_t)width;
        bins->root[i] = (uint16_t)root;
        previous = (previous_bin){start_of_slot(slot + 1, width), width, root};
    }
    in->fields.depth--;
}

uint64_t bf_span_of_bins(const gapfit_bins *bins) {
    uint64_t span = 0;
    for (size_t i = 0; i < bins->count; i++)
        span = MAX(span, bins->lower[i] - bins->origin + top_of(bins->width[i]));
    return span;
}

/* A wide bin may extend past INT64_MAX, so the range is clamped there. */
void bf_summarise_bins(const gapfit_bins *bins, gapfit_column_summary *summary) {
    uint64_t span = bf_span_of_bins(bins), max_span = (uint64_t)INT64_MAX - bins->origin;
    summary->bins = bins->count;
    summary->least = (int64_t)bins->origin;
    summary->most = (int64_t)(bins->origin + MIN(span, max_span));
}

/* ---- The entropy coder's tables ---- */

/* Decides how many states each bin gets: its *share*. Every share is at least 1, and they add up to 2^R.
 *
 * A *light* bin, whose weight is worth less than one state, gets one state. Each other bin in turn takes its
 * rounded part of the states that are left, but leaves one for each bin that is still waiting. The last bin's
 * part is everything that is left, so the total is exact. For example, with 8 states the weights 25, 1 and 9
 * get 5, 1 and 2: the light bin gets 1, the first gets 25/34 of 7, and the last gets the rest. */
static void compute_shares(const gapfit_bins *bins, unsigned state_bits, uint16_t *shares) {
    uint64_t total_weight = 0, states_left = UINT64_C(1) << state_bits, weight_left = 0, bins_left = 0;
    assert(bins->count <= states_left);
    for (size_t bin = 0; bin < bins->count; bin++) total_weight += bin_weight(bins, bin);
    for (size_t bin = 0; bin < bins->count; bin++) {
        bool is_light = (uint64_t)bin_weight(bins, bin) << state_bits < total_weight;
        shares[bin] = is_light;
        states_left -= is_light;
        bins_left += !is_light;
        weight_left += is_light ? 0 : bin_weight(bins, bin);
    }
    for (size_t bin = 0; bin < bins->count; bin++) {
        if (shares[bin]) continue;
        uint64_t weight = bin_weight(bins, bin);
        uint64_t fair_share = (weight * states_left + weight_left / 2) / weight_left;
        bins_left--;
        shares[bin] = (uint16_t)MIN(MAX(fair_share, 1), states_left - bins_left);
        states_left -= shares[bin];
        weight_left -= weight;
    }
    assert(states_left == 0);
}

/* Assigns the states to the bins. Fills in the share of each bin, and the bin of each state.
 *
 * The coder comes closest to the entropy when each bin's states are spread evenly, so the states are visited
 * with a stride. An odd stride reaches every state exactly once, and a stride near 0.618 of the states (the
 * golden section, 40503 / 2^16) leaves no clusters. */
static void spread_states(const gapfit_bins *bins, unsigned state_bits, uint16_t *shares, uint16_t *bin_at) {
    compute_shares(bins, state_bits, shares);
    size_t mask = top_of(state_bits), stride = (size_t)40503 >> (16 - state_bits) | 1, state = 0;
    for (size_t bin = 0; bin < bins->count; bin++)
        for (size_t i = 0; i < shares[bin]; i++) bin_at[(state += stride) & mask] = (uint16_t)bin;
}

/* The f states of a bin get the *ranks* f to 2f - 1, in ascending order. Shifting a rank left until it has R
 * + 1 bits, and dropping the top bit, gives the first of its next states. The shift is the number of bits to
 * read. With R = 2, rank 3 becomes binary 110, so the next state is 2 plus one bit. */
BF_INLINE void ranks_to_entries_as(uint32_t *entries, unsigned state_bits) {
    for (uint32_t state = 0, states = 1U << state_bits; state < states; state++) {
        uint32_t draft = entries[state], rank = draft & UINT16_MAX, float_bits;
        float as_float = (float)(int32_t)rank; /* its exponent is a logarithm that vectors can compute */
        memcpy(&float_bits, &as_float, sizeof float_bits);
        uint32_t length = state_bits - ((float_bits >> 23) - 127);
        entries[state] = state_entry(BIN_OF(draft), draft >> 16 & 127, (rank << length) - states, length);
    }
}

FOR_EVERY_CPU(void, ranks_to_entries, ranks_to_entries_as(entries, state_bits), uint32_t *entries,
              unsigned state_bits)

/* Each entry starts as a *draft*: the bin in its final place, the width from bit 16, and the rank below. */
void bf_make_ans_decoding(const bf_kernels *kernels, const gapfit_bins *bins, unsigned state_bits,
                          ans_decoder *decoder) {
    uint16_t shares[MOST_BINS], bin_at[MOST_STATES];
    uint32_t next_draft[MOST_BINS], longest_field = 0;
    spread_states(bins, state_bits, shares, bin_at);
    for (size_t bin = 0; bin < bins->count;
         bin++) { /* the first rank is the share, and reads the most bits */
        next_draft[bin] =
            state_entry((uint32_t)bin, 0, 0, 0) | (uint32_t)bins->width[bin] << 16 | shares[bin];
        longest_field = MAX(longest_field, bins->width[bin] + state_bits - floor_log2(shares[bin]));
    }
#pragma GCC unroll 4
    for (size_t state = 0; state < (size_t)1 << state_bits; state++)
        decoder->entries[state] = next_draft[bin_at[state]]++;
    CALL_FOR_CPU(kernels, ranks_to_entries, decoder->entries, state_bits);
    decoder->lower = bins->lower;
    decoder->longest_field = longest_field;
}

/* The encoder reverses the decoder's step: it shifts the state right until the result is one of the bin's
 * ranks, from f to 2f - 1, and writes the bits that were shifted out. That takes max_length bits if the state
 * is at least f << max_length, and otherwise one bit fewer. length_bias makes this comparison an addition. */
void bf_make_ans_encoding(const gapfit_bins *bins, unsigned state_bits, ans_encoding *table) {
    /* `next` holds each bin's share at first, and then where the bin's next state goes in table->states. */
    uint16_t next[MOST_BINS], bin_at[MOST_STATES];
    spread_states(bins, state_bits, next, bin_at);
    for (uint32_t bin = 0, group_start = 0; bin < bins->count; bin++) {
        uint32_t share = next[bin], max_length = state_bits - floor_log2(share);
        table->of_bin[bin].length_bias = (max_length << 16) - (share << max_length);
        table->of_bin[bin].index_bias = (int32_t)group_start - (int32_t)share;
        next[bin] = (uint16_t)group_start;
        group_start += share;
    }
    for (uint32_t state = 0, states = 1U << state_bits; state < states; state++)
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): every state has a bin */
        table->states[next[bin_at[state]]++] = (uint16_t)(states + state);
    for (size_t bin = 0; bin < bins->count; bin++) table->last_state[bin] = table->states[next[bin] - 1];
}
