/* Each bin is written as the change from the one before: in width, in place, and in the root of its
 * weight. */
#include "codecs/adaptive/gapfit/bins.h"

/* The last bin, as the next one's fields are predicted from it. */
typedef struct {
    uint64_t end; /* from the origin */
    uint64_t width, root;
} last_bin;

/* A bin's place is its first number over its size. These allow for a width of 64. */
static uint64_t place_of(uint64_t number, uint64_t width) {
    return width < 64 ? number >> width : 0;
}
static uint64_t start_of(uint64_t place, uint64_t width) {
    return width < 64 ? place << width : 0;
}

static uint64_t next_place(last_bin last, uint64_t width) {
    return place_of(last.end + top_of((unsigned)width), width);
}

/* A larger root changes by more, so this many low bits of its change are written plainly. */
static unsigned plain_bits_after(last_bin last) {
    return last.root ? MAX(bitlen(last.root), 2) - 2 : 3;
}

void bf_put_bins(bit_writer *out, const gapfit_bins *bins) {
    put_delta(out, folded(bins->origin));
    put_gamma(out, bins->count);
    last_bin last = {0};
    for (size_t i = 0; i < bins->count; i++) {
        uint64_t width = bins->width[i], place = place_of(bins->lower[i] - bins->origin, width);
        put_gamma(out, folded(width - last.width));
        if (bins->count == 1) break;
        put_delta(out, folded(place - next_place(last, width)));
        uint64_t change = folded(bins->root[i] - last.root) - 1;
        unsigned plain = plain_bits_after(last);
        put_gamma(out, (change >> plain) + 1);
        put_bits(out, low_bits(change, plain), plain);
        last = (last_bin){start_of(place + 1, width), width, bins->root[i]};
    }
}

void bf_read_bins(gapfit_reader *in, size_t count, gapfit_bins *bins) {
    bins->origin = named_signed(in, "origin", unfolded(read_delta(in)));
    bins->count = named(in, "bins", check_range(in, read_gamma(in), 1, MIN(count, MOST_BINS)));
    in->fields.depth++;
    last_bin last = {0};
    for (size_t i = 0; i < bins->count; i++) {
        uint64_t width = named(in, "width", check_range(in, last.width + unfolded(read_gamma(in)), 0, 64));
        uint64_t place = 0, root = 1;
        if (bins->count > 1) {
            place = next_place(last, width) + unfolded(read_delta(in));
            named_signed(in, "from", bins->origin + start_of(place, width));
            unsigned plain = plain_bits_after(last);
            uint64_t change = (read_gamma(in) - 1) << plain;
            change |= get_bits(&in->fields.reader, plain);
            root = check_range(in, last.root + unfolded(change + 1), 1, HEAVIEST_ROOT);
            named(in, "weight", root * root);
        }
        bins->lower[i] = bins->origin + start_of(place, width);
        bins->width[i] = (uint8_t)width;
        bins->root[i] = (uint16_t)root;
        last = (last_bin){start_of(place + 1, width), width, root};
    }
    in->fields.depth--;
}

void bf_summarise_bins(const gapfit_bins *bins, gapfit_column_summary *summary) {
    uint64_t reach = 0, room = (uint64_t)INT64_MAX - bins->origin;
    for (size_t i = 0; i < bins->count; i++)
        reach = MAX(reach, bins->lower[i] - bins->origin + top_of(bins->width[i]));
    summary->bins = bins->count;
    summary->least = (int64_t)bins->origin;
    summary->most = (int64_t)(bins->origin + MIN(reach, room));
}

/* A bin too light for a state of its own gets one all the same. The others share the rest: each in turn takes
 * its part of what is left, so that the total comes out exactly. */
static void share_states(const gapfit_bins *bins, unsigned state_bits, uint16_t *shares) {
    uint64_t total = 0, states = UINT64_C(1) << state_bits, weight_left = 0, bins_left = 0;
    assert(bins->count <= states);
    for (size_t bin = 0; bin < bins->count; bin++) total += bin_weight(bins, bin);
    for (size_t bin = 0; bin < bins->count; bin++) {
        bool is_light = (uint64_t)bin_weight(bins, bin) << state_bits < total;
        shares[bin] = is_light;
        states -= is_light;
        bins_left += !is_light;
        weight_left += is_light ? 0 : bin_weight(bins, bin);
    }
    for (size_t bin = 0; bin < bins->count; bin++) {
        if (shares[bin]) continue;
        uint64_t weight = bin_weight(bins, bin), fair = (weight * states + weight_left / 2) / weight_left;
        bins_left--;
        shares[bin] = (uint16_t)MIN(MAX(fair, 1), states - bins_left);
        states -= shares[bin];
        weight_left -= weight;
    }
}

/* The coder is the more exact, the more evenly each bin's states are spread. An odd stride reaches every
 * state, and one near the golden section of them leaves no clumps. */
static void deal_states(const gapfit_bins *bins, unsigned state_bits, uint16_t *shares, uint16_t *bin_at) {
    share_states(bins, state_bits, shares);
    size_t mask = top_of(state_bits), stride = (size_t)40503 >> (16 - state_bits) | 1, state = 0;
    for (size_t bin = 0; bin < bins->count; bin++)
        for (size_t i = 0; i < shares[bin]; i++) bin_at[(state += stride) & mask] = (uint16_t)bin;
}

/* A bin's f states are numbered from f to 2f - 1. Such a number, shifted up to R + 1 bits, starts its
 * range. */
void bf_make_ans_decoding(const gapfit_bins *bins, unsigned state_bits, ans_decoder *decoder) {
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

void bf_make_ans_encoding(const gapfit_bins *bins, unsigned state_bits, ans_encoding *table) {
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
