/* Finds a segment's unit, chooses its transform, and computes its columns. */
#include "codecs/adaptive/gapfit/transform.h"

#include "codecs/adaptive/gapfit/divisors.h"
#include "codecs/adaptive/gapfit/sampling.h"

/* ---- The unit ---- */

/* Returns the greatest common divisor of the offsets, or 1 if all are 0. Euclid's algorithm runs only for an
 * offset that the current unit does not divide, and each such offset at least halves the unit. */
static uint64_t find_unit(const uint64_t *offsets, size_t count) {
    size_t at = 0;
    while (at < count && offsets[at] == 0) at++;
    uint64_t unit = at < count ? offsets[at] : 1;
    while (unit > 1 && at < count) {
        gapfit_divisor divisor = prepare_divisor(unit);
        while (at < count && is_multiple(offsets[at], divisor)) at++;
        if (at < count) unit = greatest_divisor(offsets[at], unit);
    }
    return unit;
}

gapfit_segment bf_load_segment(const void *values, bool wide, size_t before, size_t count,
                               uint64_t *restrict offsets) {
    uint64_t base = value_at(values, before, wide);
    for (size_t i = 0; i <= count; i++) offsets[i] = value_at(values, before + i, wide) - base;
    uint64_t unit = find_unit(offsets, count + 1);
    if (unit > 1) {
        gapfit_divisor divisor = prepare_divisor(unit);
        for (size_t i = 0; i <= count; i++) offsets[i] = exact_quotient(offsets[i], divisor);
    }
    return (gapfit_segment){offsets, count, unit, base / unit};
}

/* ---- The columns ---- */

/* Returns the step of the value at `index`, before any differences are taken. A drifting grid restarts at
 * each value, so it divides the gap instead of the offset. The decoder's sum of steps starts at 0, so the
 * first step is counted from grid point 0, whatever the phase. */
BF_INLINE uint64_t step_at(const gapfit_fit *fit, const gapfit_segment *segment, size_t index) {
    if (fit->transform.interval == 0) return segment_gap(segment, index);
    if (fit->transform.drifts) return grid_index(fit, segment_gap(segment, index));
    return grid_index(fit, segment->offsets[index + 1]) -
           (index ? grid_index(fit, segment->offsets[index]) : 0);
}

/* Returns the remainder of the value at `index`. A drifting grid must have no fraction: the decoder computes
 * the grid point of the sum of the steps, and that must equal the sum of the steps' grid points. */
BF_INLINE uint64_t remainder_at(const gapfit_fit *fit, const gapfit_segment *segment, size_t index) {
    assert(fit->transform.interval > 0 && (!fit->transform.drifts || fit->transform.fraction == 0));
    uint64_t offset = fit->transform.drifts ? segment_gap(segment, index) : segment->offsets[index + 1];
    return offset - grid_point(&fit->transform, grid_index(fit, offset));
}

/* Returns one number of the first column, without computing the others: the step at `index`, with differences
 * taken `order` times. */
static uint64_t difference_at(const gapfit_fit *fit, const gapfit_segment *segment, size_t index,
                              unsigned order) {
    if (order == 0) return step_at(fit, segment, index);
    size_t lag = fit->transform.lag;
    return difference_at(fit, segment, index, order - 1) -
           (index >= lag ? difference_at(fit, segment, index - lag, order - 1) : 0);
}

/* The local copies, here and in bf_compute_remainders, show the compiler that no store changes them. */
void bf_compute_steps(const gapfit_fit *fit, const gapfit_segment *segment, uint64_t *restrict steps) {
    const gapfit_fit local_fit = *fit;
    const gapfit_segment local_segment = *segment;
    if (local_fit.transform.interval == 0 || local_fit.transform.drifts) {
        for (size_t i = 0; i < local_segment.count; i++) steps[i] = step_at(&local_fit, &local_segment, i);
    } else { /* equivalent to step_at, but computes each grid index once */
        for (uint64_t i = 0, previous = 0; i < local_segment.count; i++) {
            uint64_t index = grid_index(&local_fit, local_segment.offsets[i + 1]);
            steps[i] = index - previous;
            previous = index;
        }
    }
    for (size_t round = 0, lag = local_fit.transform.lag; round < local_fit.transform.order; round++)
        for (size_t i = local_segment.count; i-- > lag;) steps[i] -= steps[i - lag];
}

void bf_compute_remainders(const gapfit_fit *fit, const gapfit_segment *segment,
                           uint64_t *restrict remainders) {
    const gapfit_fit local_fit = *fit;
    const gapfit_segment local_segment = *segment;
    for (size_t i = 0; i < local_segment.count; i++)
        remainders[i] = remainder_at(&local_fit, &local_segment, i);
}

/* ---- Choosing the transform ---- */

/* Quick tests propose grids and lags. The size under each proposal is then estimated by binning a sample of
 * its columns. Every proposal is sampled at the same indexes, so that the estimates are comparable. For most
 * segments the tests propose nothing, and no estimate is needed. */
typedef struct {
    binning_scratch *scratch;
    const gapfit_segment *segment;
    size_t shortest_period;
    gapfit_fit best;
    bit_cost best_cost; /* 0 until the first proposal makes an estimate necessary */
} gapfit_search;

/* Estimates the size of the segment under a fit: its columns, and roughly what the fit adds to the header. */
static bit_cost estimate_fit(const gapfit_search *search, const gapfit_fit *fit) {
    enum { MAX_SAMPLE = 1024 };
    const gapfit_segment *segment = search->segment;
    const gapfit_transform *transform = &fit->transform;
    uint64_t sample[MAX_SAMPLE];
    sampling_plan plan = plan_sampling(segment->count, MIN(80 + segment->count / 128, MAX_SAMPLE));
    for (size_t i = 0; i < plan.size; i++)
        sample[i] = difference_at(fit, segment, sample_index(plan, i), transform->order);
    bit_cost cost = bf_estimate_column(search->scratch, sample, plan.size, segment->count);
    if (transform->order > 0) cost += BITS(2 * bitlen(transform->lag) + 2);
    if (transform->interval == 0) return cost;
    for (size_t i = 0; i < plan.size; i++) sample[i] = remainder_at(fit, segment, sample_index(plan, i));
    return cost + bf_estimate_column(search->scratch, sample, plan.size, segment->count) +
           BITS(bitlen(transform->interval) + (transform->fraction ? 48 : 16));
}

/* Makes the proposal the best fit if it wins by a margin of 1/128. The margin is there because an estimate is
 * noisy, and a simpler transform is faster. Returns the proposal's estimated size. */
static bit_cost try_fit(gapfit_search *search, gapfit_fit proposal) {
    if (search->best_cost == 0) search->best_cost = estimate_fit(search, &search->best);
    bit_cost cost = estimate_fit(search, &proposal);
    if (cost + cost / 128 < search->best_cost) {
        search->best = proposal;
        search->best_cost = cost;
    }
    return cost;
}

static gapfit_fit with_differences(gapfit_fit fit, size_t lag, unsigned order) {
    fit.transform.lag = lag;
    fit.transform.order = order;
    return fit;
}

/* Returns whether a step is clearly closer to the previous step than to one that is an eighth of the segment
 * away. The difference from the previous step must be shorter by 3/4 of a bit on average. */
static bool steps_change_smoothly(const gapfit_fit *fit, const gapfit_segment *segment) {
    sampling_plan plan = plan_sampling(segment->count - 1, 64);
    size_t near_bits = 3 * plan.size / 4, far_bits = 0;
    for (size_t i = 0; i < plan.size; i++) {
        uint64_t step = step_at(fit, segment, sample_index(plan, i) + 1);
        near_bits += bitlen(signed_to_code(step - step_at(fit, segment, sample_index(plan, i))));
        size_t far_index = sample_index(plan, (i + plan.size / 8) % plan.size);
        far_bits += bitlen(signed_to_code(step - step_at(fit, segment, far_index)));
    }
    return near_bits < far_bits;
}

/* Returns a likely period of the steps, or 0 if there is none.
 *
 * The search works like the match finder of an LZ77 compressor, on a window in the middle of the segment.
 * From each of a few *anchors*, it tries every lag, and measures how many steps from the anchor on equal the
 * steps `lag` places before. The lag with the longest match wins, if that match has at least 16 steps. For
 * the steps 1 1 3 1 1 3 ..., the lags 3, 6 and 9 match equally far, and the first is kept. A long match at
 * lag 1 means that the steps are mostly constant, which is not a period.
 *
 * Each step is hashed to a byte, so that one comparison of 8 bytes rejects most lags: a match can only beat
 * the longest so far if it includes the 8 bytes that end just past that length. A collision of hashes can
 * only cause a poor proposal. */
static size_t find_period(const gapfit_fit *fit, const gapfit_segment *segment) {
    enum { MAX_WINDOW = 8192, ANCHORS = 3, CONSTANT_RUN = 64, WORD = 8 };
    uint8_t hashes[MAX_WINDOW];
    size_t count = MIN(MIN(segment->count, 512 + segment->count / 8), MAX_WINDOW),
           start = (segment->count - count) / 2;
    for (size_t i = 0; i < count; i++)
        hashes[i] = (uint8_t)(step_at(fit, segment, start + i) * GAPFIT_HASH_MULTIPLIER >> 56);

    size_t period = 0, longest = 2 * WORD - 1;
    for (size_t anchor = count / 2, tried = 0; tried < ANCHORS; tried++, anchor += count / 8) {
        for (size_t lag = 1; lag <= anchor && anchor + longest < count; lag++) {
            const uint8_t *last_word = hashes + anchor + longest + 1 - WORD;
            if (LIKELY(load_le64(last_word) != load_le64(last_word - lag))) continue;
            size_t length = 0;
            while (anchor + length < count && hashes[anchor + length] == hashes[anchor + length - lag])
                length++;
            if (length <= longest) continue;
            longest = length;
            period = lag;
            if (lag == 1 && length >= CONSTANT_RUN) return 0;
        }
    }
    return period;
}

/* Tries adding differences to a fit. If the steps change smoothly, it tries a lag of 1 with rising orders,
 * for as long as each order improves on the previous one. If the steps have a period, it tries that as the
 * lag. */
static void try_differences(gapfit_search *search, gapfit_fit fit) {
    bool is_improving = steps_change_smoothly(&fit, search->segment);
    bit_cost previous_cost = is_improving ? estimate_fit(search, &fit) : 0;
    for (unsigned order = 1; order <= GAPFIT_MAX_ORDER && is_improving; order++) {
        bit_cost cost = try_fit(search, with_differences(fit, 1, order));
        is_improving = cost < previous_cost;
        previous_cost = cost;
    }
    size_t period = find_period(&fit, search->segment);
    if (period >= search->shortest_period) try_fit(search, with_differences(fit, period, 1));
}

gapfit_fit bf_choose_fit(binning_scratch *scratch, const gapfit_segment *segment, size_t shortest_period) {
    assert(shortest_period > 0);
    const gapfit_fit unit_only = {.transform = {.unit = segment->unit}};
    if (segment->count < 2) return unit_only;
    gapfit_search search = {scratch, segment, shortest_period, unit_only, 0};
    gapfit_grid_list grids;
    bf_propose_grids(segment, &grids);
    for (size_t i = 0; i < grids.count; i++) try_fit(&search, grids.items[i]);
    if (search.best.transform.interval > 0) try_differences(&search, search.best);
    try_differences(&search, unit_only);
    return search.best;
}
