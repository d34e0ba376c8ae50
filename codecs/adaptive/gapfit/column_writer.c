/* Writes a column, in the format that columns.h describes. */
#include "codecs/adaptive/gapfit/columns.h"
#include "codecs/adaptive/gapfit/sampling.h"

/* ---- Binned sequences ---- */

/* A sequence that is to be written, and the parts of the writer's scratch memory that it uses. */
typedef struct {
    const uint64_t *numbers;
    size_t count;
    gapfit_bins *bins;
    uint16_t *symbols, *state_codes;
} binned_sequence;

/* More states bring the coder closer to the entropy, but the decoder needs about as long to set up a state as
 * to decode a number. The aim is one state per 4 to 8 numbers, within about 4 to 256 states per bin. */
static unsigned choose_state_bits(size_t count, size_t bin_count) {
    unsigned affordable = MAX(bitlen(count), 3) - 3;
    return MIN(MAX(MIN(affordable, bitlen(bin_count) + 7), bitlen(bin_count) + 2), max_state_bits(count));
}

/* Returns how many times GAPFIT_MIN_LANES is doubled. More lanes decode faster, but each one's first state
 * takes room in the stream, so they are kept for sequences that are long or large anyway. */
static unsigned choose_lane_doublings(size_t count, bit_cost cost) {
    return count >= 8192 || (count >= 1024 && cost >= BITS(12000)) ? 3 : count >= 256;
}

/* Returns the state bits with which a dense column should get MOST_LANES, or 0 if the column is too small or
 * does not suit their kernel. That kernel needs fields of under 32 bits, which may cost some state bits. It
 * also decodes a number in less time than a state takes to set up, so fewer states are affordable. */
static unsigned state_bits_for_most_lanes(const gapfit_bins *bins, size_t count, bit_cost cost) {
    if (count < 4096 || cost < BITS(40000) || bf_span_of_bins(bins) > UINT32_MAX) return 0;
    unsigned widest = 0, usual = choose_state_bits(count, bins->count),
             least = MIN(usual, bitlen(bins->count) + 3);
    for (size_t bin = 0; bin < bins->count; bin++) widest = MAX(widest, bins->width[bin]);
    if (widest + bitlen(bins->count) + 2 >= 32) return 0;
    return MIN(MAX(MIN(usual, bitlen(count) - 5), least), 31 - widest);
}

/* Runs the entropy coder from the last symbol to the first. Stores a state code for each number, and leaves
 * each lane's first state in `states`. The last number of a lane has no next state, so its code is empty. */
BF_INLINE void encode_backwards(const ans_encoding *table, const binned_sequence *sequence, size_t lanes,
                                uint32_t *restrict states) {
    assert(ones_in(lanes) == 1);
    const uint16_t *restrict symbols = sequence->symbols;
    uint16_t *restrict state_codes = sequence->state_codes;
    size_t at = sequence->count;
    for (size_t started = 0; started < lanes && at > 0; started++) {
        state_codes[--at] = 0;
        states[at & (lanes - 1)] = table->last_state[symbols[at]];
    }
#pragma GCC unroll 4
    while (at-- > 0) state_codes[at] = ans_encode_symbol(table, &states[at & (lanes - 1)], symbols[at]);
}

/* Chooses the bins, runs the entropy coder, and writes everything that comes before the fields. Returns the
 * estimated size of the sequence. */
BF_INLINE bit_cost put_sequence_header(gapfit_column_writer *writer, bit_writer *out,
                                       const binned_sequence *sequence, bool is_alone) {
    const gapfit_bins *bins = sequence->bins;
    bit_cost cost = (writer->is_raw ? bf_fit_bins_thoroughly
                                    : bf_fit_bins)(writer->kernels, &writer->binning, sequence->numbers,
                                                   sequence->count, sequence->bins, sequence->symbols);
    bf_put_bins(out, bins);
    if (bins->count == 1) { /* one bin needs no entropy coder */
        memset(sequence->state_codes, 0, sequence->count * sizeof *sequence->state_codes);
        return cost;
    }
    unsigned state_bits =
                 is_alone && writer->is_raw ? state_bits_for_most_lanes(bins, sequence->count, cost) : 0,
             doublings = choose_lane_doublings(sequence->count, cost);
    bool has_most_lanes = state_bits > 0;
    if (!has_most_lanes) state_bits = choose_state_bits(sequence->count, bins->count);
    size_t lanes = has_most_lanes ? MOST_LANES : (size_t)GAPFIT_MIN_LANES << doublings;
    uint32_t states[MOST_LANES];
    bf_make_ans_encoding(bins, state_bits, &writer->encoding);
    encode_backwards(&writer->encoding, sequence, lanes, states);

    if (has_most_lanes) put_bits(out, GAPFIT_MOST_LANES_MARK, 4);
    put_bits(out, state_bits, 4);
    if (!has_most_lanes) put_bits(out, doublings, 2);
    for (size_t lane = 0; lane < MIN(lanes, sequence->count); lane++)
        put_bits(out, low_bits(states[lane], state_bits), state_bits);
    return cost;
}

/* Writes fields from index *at, for as long as a whole group of them remains before `end`, and advances *at.
 * For speed, the fields of a group are joined in one word and written together. If they turn out too long for
 * that, the word is discarded and they are written one by one. `group_size` and `has_raw_bits` are constants,
 * and the second may be false only if every bin has a width of 0. */
BF_INLINE void put_field_groups(size_t group_size, bool has_raw_bits, bit_writer *out,
                                const binned_sequence *sequence, size_t *at, size_t end) {
    const gapfit_bins *bins = sequence->bins;
    const uint64_t *numbers = sequence->numbers;
    const uint16_t *symbols = sequence->symbols, *state_codes = sequence->state_codes;
    size_t first = *at;
    for (; first + group_size <= end; first += group_size) {
        uint64_t bits = 0;
        unsigned total = 0;
#pragma GCC unroll 4
        for (size_t i = first; i < first + group_size; i++) {
            unsigned state_length = state_codes[i] % 16,
                     length = state_length + (has_raw_bits ? bins->width[symbols[i]] : 0);
            uint64_t position = has_raw_bits ? numbers[i] - bins->lower[symbols[i]] : 0;
            bits = bits << length % 64 | position << state_length | state_codes[i] / 16;
            total += length;
        }
        if (LIKELY(total <= SHORT_FIELD)) {
            put_bits(out, bits, total);
            continue;
        }
#pragma GCC unroll 1
        for (size_t i = first; i < first + group_size; i++) {
            put_long_bits(out, numbers[i] - bins->lower[symbols[i]], bins->width[symbols[i]]);
            put_bits(out, state_codes[i] / 16, state_codes[i] % 16);
        }
    }
    *at = first;
}

/* Writes one or more sequences of the same length: first the headers, and then the fields in alternating
 * blocks. The shorter a sequence's fields are on average, the more of them are written at once. */
BF_INLINE void put_sequences_as(gapfit_column_writer *writer, bit_writer *out,
                                const binned_sequence *sequences, size_t sequence_count) {
    assert(sequence_count <= GAPFIT_MAX_SEQUENCES);
    bit_cost mean_length[GAPFIT_MAX_SEQUENCES];
    bool has_raw_bits[GAPFIT_MAX_SEQUENCES] = {false};
    for (size_t i = 0; i < sequence_count; i++) {
        mean_length[i] =
            put_sequence_header(writer, out, &sequences[i], sequence_count == 1) / (bit_cost)sequences->count;
        for (size_t bin = 0; bin < sequences[i].bins->count; bin++)
            has_raw_bits[i] |= sequences[i].bins->width[bin] > 0;
    }
    bit_writer stream = *out; /* a local copy can stay in registers */
    for (size_t start = 0; start < sequences->count; start += BLOCK) {
        for (size_t i = 0; i < sequence_count; i++) {
            size_t at = start, end = MIN(start + BLOCK, sequences->count);
            if (!has_raw_bits[i])
                put_field_groups(4, false, &stream, &sequences[i], &at, end);
            else if (mean_length[i] < BITS(12))
                put_field_groups(4, true, &stream, &sequences[i], &at, end);
            else if (mean_length[i] < BITS(24))
                put_field_groups(2, true, &stream, &sequences[i], &at, end);
            put_field_groups(1, true, &stream, &sequences[i], &at, end);
        }
    }
    *out = stream;
}

FOR_EVERY_CPU(void, put_sequences, put_sequences_as(writer, out, sequences, sequence_count),
              gapfit_column_writer *writer, bit_writer *out, const binned_sequence *sequences,
              size_t sequence_count)

void bf_put_binned_sequences(gapfit_column_writer *writer, bit_writer *out, const uint64_t *numbers,
                             size_t parts, size_t count) {
    assert(parts >= 1 && parts <= GAPFIT_MAX_SEQUENCES);
    binned_sequence sequences[GAPFIT_MAX_SEQUENCES] = {{0}};
    for (size_t i = 0; i < parts; i++)
        sequences[i] = (binned_sequence){numbers + i * count, count, &writer->bins[i],
                                         writer->symbols + i * count, writer->state_codes + i * count};
    CALL_FOR_CPU(writer->kernels, put_sequences, writer, out, sequences, parts);
}

/* ---- Columns ---- */

/* Returns whether one number makes up at least three quarters of a sample, and if so stores it in *common.
 * Boyer and Moore's majority vote finds the only possible candidate, and a second pass counts it. */
static bool find_common_number(gapfit_column_source column, uint64_t *common) {
    sampling_plan plan = plan_sampling(column.count, 64);
    size_t margin = 0, votes = 0;
    for (size_t i = 0; i < plan.size; i++) {
        uint64_t number = column.numbers[sample_index(plan, i)];
        *common = margin ? *common : number;
        margin += 2 * (size_t)(number == *common) - 1; /* adds 1 or subtracts 1 */
    }
    for (size_t i = 0; i < plan.size; i++) votes += column.numbers[sample_index(plan, i)] == *common;
    return 4 * votes >= 3 * plan.size;
}

/* Splits a column into runs and exceptions, and returns the number of exceptions. Stops at limit + 1 of them,
 * so both arrays need room for that many. The first loop collects their indexes in `runs`, without a
 * branch. */
static size_t extract_exceptions(gapfit_column_source column, uint64_t common, size_t limit, uint64_t *runs,
                                 uint64_t *exceptions) {
    size_t count = 0;
    for (size_t i = 0; i < column.count && count <= limit; i++) {
        runs[count] = i;
        count += column.numbers[i] != common;
    }
    for (size_t i = count; i-- > 0;) {
        exceptions[i] = column.numbers[runs[i]];
        runs[i] -= i ? runs[i - 1] + 1 : 0;
    }
    return count;
}

/* Estimates the number of spikes from the table, in which a bin's weight is about half of its count. */
static size_t count_spikes(const gapfit_bins *bins) {
    enum { SMALLEST_SPIKE = 16 }; /* compared as unsigned, so a negative number is large too */
    size_t weight = 0;
    for (size_t bin = 0; bin < bins->count; bin++)
        if (bins->width[bin] == 0 && bins->lower[bin] >= SMALLEST_SPIKE) weight += bin_weight(bins, bin);
    return 2 * weight;
}

/* A column is written as sparse if it has exceptions, and they are at most a fifth of its numbers. */
size_t bf_put_column(gapfit_column_writer *writer, bit_writer *out, gapfit_column_source column) {
    size_t limit = column.count / 5, half = column.count / 2, exception_count = SIZE_MAX;
    uint64_t common = 0, *runs = writer->exceptions, *exceptions = runs + half;
    if (limit > 0 && find_common_number(column, &common))
        exception_count = extract_exceptions(column, common, limit, runs, exceptions);

    bool is_sparse = exception_count > 0 && exception_count <= limit;
    writer->was_sparse = exception_count <= limit;
    put_bits(out, is_sparse, 1);
    if (is_sparse) {
        put_delta(out, signed_to_code(common));
        put_delta(out, exception_count);
        const binned_sequence sequences[] = {
            {runs, exception_count, &writer->bins[0], writer->symbols, writer->state_codes},
            {exceptions, exception_count, &writer->bins[1], writer->symbols + half,
             writer->state_codes + half}};
        CALL_FOR_CPU(writer->kernels, put_sequences, writer, out, sequences, 2);
        return count_spikes(&writer->bins[1]);
    }
    /* The fields of a constant column have no bits, so writing its first number alone gives the same
     * stream. */
    const binned_sequence sequence = {column.numbers, exception_count == 0 ? 1 : column.count,
                                      &writer->bins[0], writer->symbols, writer->state_codes};
    CALL_FOR_CPU(writer->kernels, put_sequences, writer, out, &sequence, 1);
    return count_spikes(&writer->bins[0]);
}
