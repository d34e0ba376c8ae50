#include "codecs/adaptive/gapfit/columns.h"
#include "codecs/adaptive/gapfit/sampling.h"

typedef struct {
    const uint64_t *numbers;
    size_t count;
    gapfit_bins *bins;
    uint16_t *symbols, *fields; /* for each number: its bin, and what encode_symbol gave */
} binned_writer;

/* More states make the coder more exact, but each takes about as long to set up as a number takes to
 * decode. */
static unsigned choose_state_bits(size_t count, size_t bins) {
    unsigned affordable = MAX(bitlen(count), 3) - 3;
    return MIN(MAX(MIN(affordable, bitlen(bins) + 7), bitlen(bins) + 2), most_state_bits(count));
}

/* More lanes decode faster, but each costs the bits of a state. Returns how often FEWEST_LANES is doubled. */
static unsigned choose_lanes(size_t count, bit_cost cost) {
    return count >= 8192 || (count >= 1024 && cost >= BITS(12000)) ? 3 : count >= 256;
}

/* `lanes` is a power of two. */
BF_INLINE void encode_backwards(const ans_encoding *table, const binned_writer *column, size_t lanes,
                                uint32_t *restrict states) {
    const uint16_t *restrict symbols = column->symbols;
    uint16_t *restrict fields = column->fields;
    size_t at = column->count;
    for (size_t ended = 0; ended < lanes && at > 0; ended++) {
        fields[--at] = 0;
        states[at & (lanes - 1)] = table->last_state[symbols[at]];
    }
#pragma GCC unroll 4
    while (at-- > 0) fields[at] = encode_symbol(table, &states[at & (lanes - 1)], symbols[at]);
}

/* Fits and writes the table, and runs the coder. Returns about what the column will take. */
BF_INLINE bit_cost open_binned(gapfit_column_writer *work, bit_writer *out, const binned_writer *column) {
    const gapfit_bins *bins = column->bins;
    bit_cost cost = bf_fit_bins(work->kernels, &work->binning, column->numbers, column->count, column->bins,
                                column->symbols);
    bf_put_bins(out, bins);
    if (bins->count == 1) {
        memset(column->fields, 0, column->count * sizeof *column->fields);
        return cost;
    }
    unsigned state_bits = choose_state_bits(column->count, bins->count),
             doublings = choose_lanes(column->count, cost);
    size_t lanes = (size_t)FEWEST_LANES << doublings;
    uint32_t states[MOST_LANES];
    bf_make_ans_encoding(bins, state_bits, &work->encoding);
    encode_backwards(&work->encoding, column, lanes, states);

    put_bits(out, state_bits, 4);
    put_bits(out, doublings, 2);
    for (size_t lane = 0; lane < MIN(lanes, column->count); lane++)
        put_bits(out, low_bits(states[lane], state_bits), state_bits);
    return cost;
}

/* Several fields are joined and written at once. Where they turn out too long for that, each goes by
 * itself. */
BF_INLINE void put_fields_by(size_t together, bool has_places, bit_writer *out, const binned_writer *column,
                             size_t *at, size_t end) {
    const gapfit_bins *bins = column->bins;
    const uint64_t *numbers = column->numbers;
    const uint16_t *symbols = column->symbols, *fields = column->fields;
    size_t first = *at;
    for (; first + together <= end; first += together) {
        uint64_t bits = 0;
        unsigned total = 0;
#pragma GCC unroll 4
        for (size_t i = first; i < first + together; i++) {
            unsigned state_length = fields[i] % 16,
                     length = state_length + (has_places ? bins->width[symbols[i]] : 0);
            uint64_t place = has_places ? numbers[i] - bins->lower[symbols[i]] : 0;
            bits = bits << length % 64 | place << state_length | fields[i] / 16;
            total += length;
        }
        if (LIKELY(total <= SHORT_FIELD)) {
            put_bits(out, bits, total);
            continue;
        }
#pragma GCC unroll 1
        for (size_t i = first; i < first + together; i++) {
            put_long_bits(out, numbers[i] - bins->lower[symbols[i]], bins->width[symbols[i]]);
            put_bits(out, fields[i] / 16, fields[i] % 16);
        }
    }
    *at = first;
}

/* One column, or two of the same length in alternate blocks. */
BF_INLINE void put_binned_as(gapfit_column_writer *work, bit_writer *out, const binned_writer *columns,
                             size_t count) {
    bit_cost typical[2]; /* of a field */
    bool has_places[2] = {false, false};
    for (size_t i = 0; i < count; i++) {
        typical[i] = open_binned(work, out, &columns[i]) / (bit_cost)columns->count;
        for (size_t bin = 0; bin < columns[i].bins->count; bin++)
            has_places[i] |= columns[i].bins->width[bin] > 0;
    }
    bit_writer writer = *out; /* a copy stays in registers */
    for (size_t start = 0; start < columns->count; start += BLOCK) {
        for (size_t i = 0; i < count; i++) {
            size_t at = start, end = MIN(start + BLOCK, columns->count);
            if (!has_places[i])
                put_fields_by(4, false, &writer, &columns[i], &at, end);
            else if (typical[i] < BITS(12))
                put_fields_by(4, true, &writer, &columns[i], &at, end);
            else if (typical[i] < BITS(24))
                put_fields_by(2, true, &writer, &columns[i], &at, end);
            put_fields_by(1, true, &writer, &columns[i], &at, end);
        }
    }
    *out = writer;
}

FOR_EVERY_CPU(void, put_binned, put_binned_as(work, out, columns, count), gapfit_column_writer *work,
              bit_writer *out, const binned_writer *columns, size_t count)

/* The majority of a sample, by Boyer and Moore's vote. False unless it makes up most of that. */
static bool find_common(gapfit_column_source numbers, uint64_t *common) {
    sampling_plan plan = plan_sampling(numbers.count, 64);
    size_t lead = 0, votes = 0;
    for (size_t i = 0; i < plan.size; i++) {
        uint64_t number = numbers.numbers[sample_index(plan, i)];
        *common = lead ? *common : number;
        lead += 2 * (size_t)(number == *common) - 1;
    }
    for (size_t i = 0; i < plan.size; i++) votes += numbers.numbers[sample_index(plan, i)] == *common;
    return 4 * votes >= 3 * plan.size;
}

/* Stops once it has found more than `most`. */
static size_t take_exceptions(gapfit_column_source numbers, uint64_t common, size_t most, uint64_t *runs,
                              uint64_t *others) {
    size_t found = 0;
    for (size_t i = 0; i < numbers.count && found <= most; i++) {
        runs[found] = i;
        found += numbers.numbers[i] != common;
    }
    for (size_t i = found; i-- > 0;) {
        others[i] = numbers.numbers[runs[i]];
        runs[i] -= i ? runs[i - 1] + 1 : 0;
    }
    return found;
}

/* The weights add up to about half of the count. */
static size_t count_spikes(const gapfit_bins *bins) {
    enum { LARGE = 16 };
    size_t weight = 0;
    for (size_t bin = 0; bin < bins->count; bin++)
        if (bins->width[bin] == 0 && bins->lower[bin] >= LARGE) weight += bin_weight(bins, bin);
    return 2 * weight;
}

size_t bf_put_column(gapfit_column_writer *work, bit_writer *out, gapfit_column_source numbers) {
    size_t most = numbers.count / 5, half = numbers.count / 2, exceptions = SIZE_MAX;
    uint64_t common = 0, *runs = work->exceptions, *others = runs + half;
    if (most > 0 && find_common(numbers, &common))
        exceptions = take_exceptions(numbers, common, most, runs, others);

    bool is_sparse = exceptions > 0 && exceptions <= most;
    work->was_sparse = exceptions <= most;
    put_bits(out, is_sparse, 1);
    if (is_sparse) {
        put_delta(out, folded(common));
        put_delta(out, exceptions);
        const binned_writer both[] = {
            {runs, exceptions, &work->bins[0], work->symbols, work->fields},
            {others, exceptions, &work->bins[1], work->symbols + half, work->fields + half}};
        CALL_FOR_CPU(work->kernels, put_binned, work, out, both, 2);
        return count_spikes(&work->bins[1]);
    }
    /* A constant column takes no bits after its table, so one number stands for all. */
    const binned_writer all = {numbers.numbers, exceptions == 0 ? 1 : numbers.count, &work->bins[0],
                               work->symbols, work->fields};
    CALL_FOR_CPU(work->kernels, put_binned, work, out, &all, 1);
    return count_spikes(&work->bins[0]);
}
