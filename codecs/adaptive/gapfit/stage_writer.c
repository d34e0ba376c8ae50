/* Chooses and writes the stages of each segment, in the format that stages.h describes.
 *
 * The choice is greedy. In each round, every kind of stage may be proposed for the current sequence. A
 * proposal is estimated as its side data plus its inner sequence, under the best differences for that
 * sequence. The cheapest proposal is applied, and the rounds end when none is cheaper than a plain column.
 *
 * A *quick* estimate bins a small sample. It is noisy, and too high for numbers that come from a small set.
 * So before a stage is accepted, it and its rivals get a *careful* estimate, which fits real bins to a large
 * sample. */
#include <stdlib.h>

#include "codecs/adaptive/gapfit/proposals.h"
#include "codecs/adaptive/gapfit/sampling.h"

enum { QUICK_SAMPLE = 2048, CAREFUL_SAMPLE = 8192 };

typedef struct {
    gapfit_column_writer columns;
    bool wide;
    uint64_t *spares[2];          /* the two arrays for sequences that the current sequence is not in */
    uint64_t *sides[STAGE_KINDS]; /* a kind with side data is used at most once per segment */
    void *scratch;
    bool is_careful; /* the kind of the estimates that are being made */
    uint64_t sample[CAREFUL_SAMPLE];
} stage_writer;

/* ---- Estimates ---- */

enum { MOST_ORDERS = 7 };

/* The differences of a sequence at one lag, taken `order` times. An order of 0 is the sequence itself. */
typedef struct {
    size_t lag;
    unsigned order;
    bit_cost cost;
} difference_plan;

/* Returns the difference of the given order that ends at *number. */
BF_INLINE uint64_t difference_ending_at(const uint64_t *number, difference_plan plan) {
    if (plan.order <= 1) return *number - (plan.order ? *(number - plan.lag) : 0);
    uint64_t terms[MOST_ORDERS + 1];
    for (size_t i = 0; i <= plan.order; i++) terms[i] = *(number - i * plan.lag);
    for (size_t left = plan.order; left > 0; left--)
        for (size_t i = 0; i < left; i++) terms[i] -= terms[i + 1];
    return terms[0];
}

static sampling_plan plan_estimate(const stage_writer *writer, size_t count) {
    return plan_sampling(count, writer->is_careful ? MIN(2048 + count / 16, CAREFUL_SAMPLE)
                                                   : MIN(128 + count / 128, QUICK_SAMPLE));
}

/* Estimates a dense column of `count` numbers from the first `size` numbers of writer->sample. */
static bit_cost estimate_from_sample(stage_writer *writer, size_t size, size_t count) {
    gapfit_column_writer *columns = &writer->columns;
    if (!writer->is_careful) return bf_estimate_column(&columns->binning, writer->sample, size, count);
    bit_cost cost = bf_fit_bins_thoroughly(columns->kernels, &columns->binning, writer->sample, size,
                                           columns->bins, columns->symbols);
    /* The table is paid for once, however long the column is. A quarter of it is scaled nevertheless, because
     * bins suit the sample that they were fitted to better than they suit the other numbers. */
    bit_writer table = start_writing(NULL, 0);
    bf_put_bins(&table, columns->bins);
    bit_cost once = MIN(BITS(8 * table.size), cost) * 3 / 4;
    return once + (cost - once) * (bit_cost)count / (bit_cost)MAX(size, 1);
}

/* Estimates a dense column of the numbers, of which there must be at least one. */
static bit_cost estimate_dense(stage_writer *writer, const uint64_t *numbers, size_t count) {
    uint64_t *sample = writer->sample;
    sampling_plan plan = plan_estimate(writer, count);
    for (size_t i = 0; i < plan.size; i++) sample[i] = numbers[sample_index(plan, i)];
    return estimate_from_sample(writer, plan.size, count);
}

/* Finds up to count / 2 differences that are not `common`, and returns how many it found. Stores the runs
 * before them in the first half of `found`, and the differences in the second half. */
BF_INLINE size_t find_exceptions(const uint64_t *numbers, size_t count, difference_plan plan, uint64_t common,
                                 uint64_t *restrict found) {
    size_t exceptions = 0;
    for (size_t at = 0, run_start = 0; at < count; at++) {
        uint64_t number = difference_ending_at(numbers + at, plan);
        if (LIKELY(number == common)) continue;
        found[exceptions] = at - run_start;
        found[count / 2 + exceptions] = number;
        run_start = at + 1;
        if (++exceptions == count / 2) break;
    }
    return exceptions;
}

/* Estimates a column of the planned differences, and the numbers before the first of those differences.
 *
 * A sample says little about a column that is almost constant, because it has few of the exceptions or none.
 * The exceptions of such a column are therefore all collected, and sampled on their own. */
static bit_cost estimate_differences(stage_writer *writer, const uint64_t *numbers, size_t count,
                                     difference_plan plan) {
    size_t first = plan.order * plan.lag, matches = 0;
    bit_cost cost = first == 0 ? 0
                    : plan.lag == 1
                        ? BITS(plan.order * (8 + width_of(magnitude_of(numbers[1] - numbers[0]))))
                        : estimate_differences(writer, numbers, first, (difference_plan){1, 1, 0}) + BITS(16);
    numbers += first;
    count -= first;
    uint64_t *sample = writer->sample, *runs = writer->columns.exceptions;
    sampling_plan sampling = plan_estimate(writer, count);
    for (size_t i = 0; i < sampling.size; i++)
        sample[i] = difference_ending_at(numbers + sample_index(sampling, i), plan);
    uint64_t common = bf_typical_number(sample, sampling.size);
    for (size_t i = 0; i < sampling.size; i++) matches += sample[i] == common;
    if (8 * matches <= 7 * sampling.size || count < 16)
        return cost + estimate_from_sample(writer, sampling.size, count);

    size_t found = plan.order == 0 ? find_exceptions(numbers, count, (difference_plan){0}, common, runs)
                   : plan.order == 1
                       ? find_exceptions(numbers, count, (difference_plan){plan.lag, 1, 0}, common, runs)
                       : find_exceptions(numbers, count, plan, common, runs);
    if (found == 0) return cost + BITS(8);
    return cost + BITS(32) + estimate_dense(writer, runs, found) +
           estimate_dense(writer, runs + count / 2, found);
}

static bit_cost estimate_plain(stage_writer *writer, const uint64_t *numbers, size_t count) {
    return estimate_differences(writer, numbers, count, (difference_plan){0});
}

/* Returns the cheapest of the sequence itself and its differences at a lag of 1 and at `lag`, which may be
 * 0. At each lag, the order rises for as long as that helps. Under 1/8 of a bit per number, the
 * differences are almost constant, and a stage of runs would gain whatever a higher order could. */
static difference_plan plan_differences(stage_writer *writer, const scaled_sequence *sequence, size_t lag) {
    const difference_plan plain = {0, 0, estimate_plain(writer, sequence->numbers, sequence->count)};
    difference_plan best = plain;
    for (size_t i = 0; i < (lag ? 2 : 1); i++) {
        difference_plan plan = {i ? lag : 1, 1, plain.cost};
        for (; plan.order <= MOST_ORDERS && plan.order * plan.lag < sequence->count; plan.order++) {
            bit_cost previous = plan.cost;
            plan.cost = estimate_differences(writer, sequence->numbers, sequence->count, plan);
            plan.cost += plan.cost / 128; /* an estimate is noisy, and fewer stages are faster */
            if (plan.cost < best.cost) best = plan;
            if (plan.cost >= previous || plan.cost < BITS(sequence->count) / 8) break;
        }
    }
    return best;
}

/* ---- Choosing the stages ---- */

/* A stage must pay for the time that it takes to decode, so its estimate gets a surcharge. */
typedef struct {
    stage_proposer *propose;
    stage_kind kind;
    unsigned surcharge; /* in 1/128 of the estimate */
    bit_cost per_side_number;
} proposer_row;

static const proposer_row proposers[] = {{bf_propose_runs, STAGE_RUNS, 2, BITS(1)},
                                         {bf_propose_dictionary, STAGE_DICTIONARY, 5, 0},
                                         {bf_propose_remainders, STAGE_REMAINDERS, 6, 0},
                                         {bf_propose_copies, STAGE_COPIES, 6, BITS(4)},
                                         {bf_propose_lookback, STAGE_LOOKBACK, 8, 0}};

/* Estimates a proposal whose inner sequence has the given cost. */
static bit_cost estimate_proposal(stage_writer *writer, const proposer_row *row,
                                  const stage_proposal *proposal, bit_cost inner_cost) {
    size_t count = proposal->stage.side_count;
    bit_cost cost = BITS(40) + inner_cost;
    if (row->kind != STAGE_COPIES) cost += estimate_plain(writer, proposal->side, count);
    for (size_t part = 0; row->kind == STAGE_COPIES && part < COPY_PARTS; part++)
        cost += BITS(24) + estimate_dense(writer, proposal->side + part * count, count);
    return cost + cost * row->surcharge / 128 + row->per_side_number * (bit_cost)count;
}

/* Returns a careful estimate of the planned differences, or of the sequence itself if that is smaller. */
static difference_plan confirm_plan(stage_writer *writer, const scaled_sequence *sequence,
                                    difference_plan plan) {
    assert(writer->is_careful);
    const difference_plan plain = {0, 0, estimate_plain(writer, sequence->numbers, sequence->count)};
    if (plan.order == 0) return plain;
    plan.cost = estimate_differences(writer, sequence->numbers, sequence->count, plan);
    return plan.cost + plan.cost / 128 < plain.cost ? plan : plain;
}

static void swap_arrays(uint64_t **a, uint64_t **b) {
    uint64_t *first = *a;
    *a = *b;
    *b = first;
}

static stage_proposal blank_proposal(const stage_writer *writer, const scaled_sequence *sequence,
                                     stage_kind kind, uint64_t *numbers) {
    return (stage_proposal){
        {.kind = kind}, {numbers, sequence->count, sequence->base, sequence->unit}, writer->sides[kind]};
}

/* Returns the best stage for a sequence, or STAGE_NONE. The inner sequence is in writer->spares[0]. *kinds
 * has a bit for each kind that may be proposed, and loses the kinds that proved useless. */
static stage_proposal choose_stage(stage_writer *writer, const scaled_sequence *sequence, unsigned *kinds) {
    const bf_kernels *kernels = writer->columns.kernels;
    size_t lag = bf_find_lag(kernels, sequence->numbers, sequence->count, writer->scratch);
    writer->is_careful = false;
    difference_plan differences = plan_differences(writer, sequence, lag);
    stage_search search = {
        *sequence, writer->wide, differences.cost, lag, kernels, &writer->columns.binning, writer->scratch};
    stage_proposal best = {.stage.kind = STAGE_NONE};
    bool is_confirmed = false;
    for (const proposer_row *row = proposers; row < proposers + COUNT_OF(proposers); row++) {
        unsigned bit = *kinds & 1U << row->kind;
        *kinds &= ~bit;
        stage_proposal proposal = blank_proposal(writer, sequence, row->kind, writer->spares[1]);
        if (!bit || search.cost_to_beat < BITS(64) || !row->propose(&search, &proposal)) continue;
        writer->is_careful = false;
        difference_plan inner =
            plan_differences(writer, &proposal.inner, proposal.inner.count == sequence->count ? lag : 0);
        if (estimate_proposal(writer, row, &proposal, inner.cost) > differences.cost / 16 * 17) continue;

        writer->is_careful = true;
        if (!is_confirmed) {
            differences = confirm_plan(writer, sequence, differences);
            search.cost_to_beat = differences.cost;
            is_confirmed = true;
        }
        bit_cost cost =
            estimate_proposal(writer, row, &proposal, confirm_plan(writer, &proposal.inner, inner).cost);
        if (cost < differences.cost) *kinds |= bit;
        if (cost >= search.cost_to_beat) continue;
        best = proposal;
        search.cost_to_beat = cost;
        swap_arrays(&writer->spares[0], &writer->spares[1]);
    }
    writer->is_careful = true;
    if (!is_confirmed && differences.order > 0) differences = confirm_plan(writer, sequence, differences);
    if (best.stage.kind == STAGE_NONE && differences.order > 0) {
        best = blank_proposal(writer, sequence, STAGE_DIFFERENCES, writer->spares[0]);
        best.stage.lag = differences.lag;
        bf_propose_differences(&search, &best);
    }
    best.stage.inner_count = best.inner.count;
    return best;
}

/* Applies stages to *sequence, which becomes the innermost sequence. Returns the number of stages.
 *
 * A kind that was useless is tried again only on a sequence of another nature: the first differences, or a
 * sequence that has become much shorter. */
static size_t choose_stages(stage_writer *writer, scaled_sequence *sequence, gapfit_stage *stages) {
    unsigned kinds = ~0U, used = 0;
    size_t depth = 0;
    for (bf_extract_unit(sequence); depth < MOST_STAGES && sequence->count > 2; bf_extract_unit(sequence)) {
        stage_proposal best = choose_stage(writer, sequence, &kinds);
        stage_kind kind = best.stage.kind;
        if (kind == STAGE_NONE) break;
        if (best.inner.count <= sequence->count / 2) kinds = ~0U;
        if (kind == STAGE_DIFFERENCES && !(used >> kind & 1)) kinds = ~(1U << STAGE_LOOKBACK);
        used |= 1U << kind;
        kinds &= ~used;
        stages[depth++] = best.stage;
        writer->spares[0] = sequence->numbers;
        *sequence = best.inner;
    }
    return depth;
}

/* ---- Writing ---- */

/* Writes a number that the decoder needs only modulo 2^32 if the values are narrow. */
static void put_signed(const stage_writer *writer, bit_writer *out, uint64_t number) {
    put_delta(out, signed_to_code(wrapped_difference(number, 0, writer->wide)));
}

static void put_stage(const stage_writer *writer, bit_writer *out, const gapfit_stage *stage) {
    stage_kind kind = stage->kind;
    put_bits(out, kind, STAGE_KIND_BITS);
    if (kind == STAGE_RUNS || kind == STAGE_COPIES) put_delta(out, stage->inner_count);
    if (kind == STAGE_COPIES || kind == STAGE_DICTIONARY) put_delta(out, stage->side_count);
    if (kind == STAGE_DIFFERENCES || kind == STAGE_LOOKBACK || kind == STAGE_DICTIONARY)
        put_signed(writer, out, stage->first);
    if (kind == STAGE_DIFFERENCES) put_delta(out, stage->lag);
    if (kind == STAGE_DICTIONARY || kind == STAGE_REMAINDERS) put_round_number(out, stage->unit);
}

static void put_staged_segment(stage_writer *writer, bit_writer *out, scaled_sequence *sequence) {
    gapfit_stage stages[MOST_STAGES];
    size_t depth = choose_stages(writer, sequence, stages);
    for (size_t i = 0; i < depth; i++) put_stage(writer, out, &stages[i]);
    put_bits(out, STAGE_NONE, STAGE_KIND_BITS);
    put_signed(writer, out, sequence->base);
    put_round_number(out, sequence->unit);
    bf_put_column(&writer->columns, out,
                  (gapfit_column_source){sequence->numbers, sequence->count, false, false});
    while (depth-- > 0) {
        const uint64_t *side = writer->sides[stages[depth].kind];
        size_t count = stages[depth].side_count;
        if (stages[depth].kind == STAGE_COPIES)
            bf_put_binned_sequences(&writer->columns, out, side, COPY_PARTS, count);
        else if (count > 0)
            bf_put_column(&writer->columns, out, (gapfit_column_source){side, count, false, false});
    }
}

/* Loads values as their distances from a typical value. Signed values arrive with 2^(width - 1) added, so the
 * typical value is found with the top bit flipped, which orders the values as unsigned. */
static scaled_sequence load_sequence(const void *values, size_t first, size_t count, bool wide,
                                     uint64_t *restrict numbers) {
    const uint64_t top_bit = UINT64_C(1) << 63;
    sampling_plan plan = plan_sampling(count, 9);
    for (size_t i = 0; i < plan.size; i++)
        numbers[i] = value_at(values, first + sample_index(plan, i), wide) ^ top_bit;
    uint64_t base = bf_typical_number(numbers, plan.size) ^ top_bit;
    for (size_t i = 0; i < count; i++) numbers[i] = value_at(values, first + i, wide) - base;
    return (scaled_sequence){numbers, count, base, 1};
}

/* Allocates a writer for segments of up to `length` values, and an array for the first sequence. Everything
 * is in one allocation, so one call of free releases it. Returns NULL if memory runs out. */
static stage_writer *new_stage_writer(const bf_kernels *kernels, size_t length, bool wide,
                                      uint64_t **numbers) {
    enum { ARRAYS = 5 + COUNT_OF(proposers) };
    stage_writer *writer =
        malloc(sizeof *writer + ARRAYS * length * sizeof(uint64_t) + proposer_scratch_size(length));
    if (!writer) return NULL;
    uint64_t *array = *numbers = (uint64_t *)(writer + 1);
    writer->wide = wide;
    writer->spares[0] = array += length;
    writer->spares[1] = array += length;
    writer->sides[STAGE_DIFFERENCES] = NULL;
    for (size_t i = 0; i < COUNT_OF(proposers); i++) writer->sides[proposers[i].kind] = array += length;
    writer->columns.kernels = kernels;
    writer->columns.is_raw = true;
    writer->columns.exceptions = array += length;
    writer->columns.symbols = (uint16_t *)(array += length);
    writer->columns.state_codes = writer->columns.symbols + length;
    writer->scratch = array + length;
    return writer;
}

bool bf_put_staged_segments(const bf_kernels *kernels, bf_shape shape, const void *values, bit_writer *out) {
    size_t segments = (shape.count - 1) / LONGEST_STAGED_SEGMENT + 1,
           length = (shape.count - 1) / segments + 1;
    uint64_t *numbers;
    stage_writer *writer = new_stage_writer(kernels, length, is_wide(shape.width), &numbers);
    if (!writer) return false;
    for (size_t done = 0; done < shape.count; done += length) {
        size_t count = MIN(length, shape.count - done);
        put_segment_length(out, count, done + count == shape.count);
        scaled_sequence sequence = load_sequence(values, done, count, writer->wide, numbers);
        put_staged_segment(writer, out, &sequence);
        numbers = sequence.numbers;
    }
    free(writer);
    return true;
}
