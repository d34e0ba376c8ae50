#include "codecs/adaptive/gapfit/transform.h"

#include "codecs/adaptive/gapfit/sampling.h"

/* Division that is known to be exact needs no divide: shift out the divisor's twos, and multiply by the
 * inverse of its odd part modulo 2^64. Rotating in place of the shift makes it a test too, since only a
 * multiple then gives a quotient that is small enough (Granlund and Montgomery, 1994). */
typedef struct {
    uint64_t inverse, largest;
    unsigned twos;
} exact_divisor;

static exact_divisor exact_divisor_of(uint64_t divisor) {
    unsigned twos = (unsigned)__builtin_ctzll(divisor);
    uint64_t odd = divisor >> twos, inverse = odd;
    for (unsigned right_bits = 3; right_bits < 64; right_bits *= 2) inverse *= 2 - odd * inverse;
    return (exact_divisor){inverse, UINT64_MAX / divisor, twos};
}

BF_INLINE uint64_t quotient_of(uint64_t number, exact_divisor by) {
    uint64_t product = number * by.inverse;
    return product >> by.twos | product << (-by.twos & 63);
}

static uint64_t common_unit(const uint64_t *offsets, size_t count) {
    size_t at = 0;
    while (at < count && offsets[at] == 0) at++;
    uint64_t unit = at < count ? offsets[at] : 1;
    while (unit > 1 && at < count) {
        exact_divisor by = exact_divisor_of(unit);
        while (at < count && quotient_of(offsets[at], by) <= by.largest) at++;
        if (at < count) unit = greatest_divisor(offsets[at], unit);
    }
    return unit;
}

gapfit_segment bf_take_segment(const void *values, bool wide, size_t before, size_t count,
                               uint64_t *restrict offsets) {
    uint64_t base = value_at(values, before, wide);
    for (size_t i = 0; i <= count; i++) offsets[i] = value_at(values, before + i, wide) - base;
    uint64_t unit = common_unit(offsets, count + 1);
    if (unit > 1) {
        exact_divisor by = exact_divisor_of(unit);
        for (size_t i = 0; i <= count; i++) offsets[i] = quotient_of(offsets[i], by);
    }
    return (gapfit_segment){offsets, count, unit, base / unit};
}

/* step_at for each index. The copies tell the compiler that no store changes them. */
void bf_take_steps(const fit *with, const gapfit_segment *from, uint64_t *restrict steps) {
    const fit grid = *with;
    const gapfit_segment own = *from;
    if (grid.transform.interval == 0 || grid.transform.drifts) {
        for (size_t i = 0; i < own.count; i++) steps[i] = step_at(&grid, &own, i);
    } else {
        for (uint64_t i = 0, last = 0; i < own.count; i++) {
            uint64_t index = grid_index(&grid, own.offsets[i + 1]);
            steps[i] = index - last;
            last = index;
        }
    }
    for (size_t round = 0, lag = grid.transform.lag; round < grid.transform.order; round++)
        for (size_t i = own.count; i-- > lag;) steps[i] -= steps[i - lag];
}

void bf_take_remainders(const fit *with, const gapfit_segment *from, uint64_t *restrict remainders) {
    const fit grid = *with;
    const gapfit_segment own = *from;
    for (size_t i = 0; i < own.count; i++) remainders[i] = remainder_at(&grid, &own, i);
}

/* Quick tests propose grids and lags. Each proposal is weighed by binning a sample of its columns, always at
 * the same places. Most segments draw no proposal, and then nothing is weighed. */

enum { LARGEST_TRIAL = 1024 };

typedef struct {
    binning *work;
    const gapfit_segment *from;
    size_t shortest_period;
    fit best;
    bit_cost best_cost; /* 0 until a proposal calls for it */
} search;

static uint64_t difference_at(const fit *with, const gapfit_segment *from, size_t index, unsigned order) {
    if (order == 0) return step_at(with, from, index);
    size_t lag = with->transform.lag;
    return difference_at(with, from, index, order - 1) -
           (index >= lag ? difference_at(with, from, index - lag, order - 1) : 0);
}

static bit_cost cost_with(const search *state, const fit *with) {
    const gapfit_segment *from = state->from;
    const gapfit_transform *shape = &with->transform;
    uint64_t sample[LARGEST_TRIAL];
    sampling_plan plan = plan_sampling(from->count, MIN(80 + from->count / 128, LARGEST_TRIAL));
    for (size_t i = 0; i < plan.size; i++)
        sample[i] = difference_at(with, from, sample_index(plan, i), shape->order);
    bit_cost cost = bf_estimate_column(state->work, sample, plan.size, from->count);
    if (shape->order > 0) cost += BITS(2 * bitlen(shape->lag) + 2);
    if (shape->interval == 0) return cost;
    for (size_t i = 0; i < plan.size; i++) sample[i] = remainder_at(with, from, sample_index(plan, i));
    return cost + bf_estimate_column(state->work, sample, plan.size, from->count) +
           BITS(bitlen(shape->interval) + (shape->fraction ? 48 : 16));
}

/* A sample is noisy, and a simpler transform is the faster, so a proposal must win by a margin. Returns its
 * cost. */
static bit_cost weigh(search *state, fit proposal) {
    if (state->best_cost == 0) state->best_cost = cost_with(state, &state->best);
    bit_cost cost = cost_with(state, &proposal);
    if (cost + cost / 128 < state->best_cost) {
        state->best = proposal;
        state->best_cost = cost;
    }
    return cost;
}

static fit with_lag(fit base, size_t lag, unsigned order) {
    base.transform.lag = lag;
    base.transform.order = order;
    return base;
}

/* Whether a step is clearly nearer to the one before it than to one from elsewhere. */
static bool changes_smoothly(const fit *with, const gapfit_segment *from) {
    sampling_plan plan = plan_sampling(from->count - 1, 64);
    size_t near = 3 * plan.size / 4, far = 0;
    for (size_t i = 0; i < plan.size; i++) {
        uint64_t step = step_at(with, from, sample_index(plan, i) + 1);
        near += bitlen(folded(step - step_at(with, from, sample_index(plan, i))));
        far +=
            bitlen(folded(step - step_at(with, from, sample_index(plan, (i + plan.size / 8) % plan.size))));
    }
    return near < far;
}

/* How far back the steps match those at one of a few anchors for the longest; 0 if nowhere for long. It looks
 * at a stretch in the middle of the segment, with each step hashed to a byte so that eight compare at
 * once. */
static size_t find_period(const fit *with, const gapfit_segment *from) {
    enum { LONGEST_STRETCH = 8192, ANCHORS = 3, LONG_RUN = 64, WORD = 8 };
    uint8_t marks[LONGEST_STRETCH];
    size_t count = MIN(MIN(from->count, 512 + from->count / 8), LONGEST_STRETCH),
           start = (from->count - count) / 2;
    for (size_t i = 0; i < count; i++)
        marks[i] = (uint8_t)(step_at(with, from, start + i) * UINT64_C(0x9E3779B97F4A7C15) >> 56);

    size_t period = 0, longest = 2 * WORD - 1;
    for (size_t anchor = count / 2, tried = 0; tried < ANCHORS; tried++, anchor += count / 8) {
        for (size_t lag = 1; lag <= anchor && anchor + longest < count; lag++) {
            const uint8_t *end = marks + anchor + longest + 1 - WORD;
            if (LIKELY(load_le64(end) != load_le64(end - lag))) continue;
            size_t length = 0;
            while (anchor + length < count && marks[anchor + length] == marks[anchor + length - lag])
                length++;
            if (length <= longest) continue;
            longest = length;
            period = lag;
            if (lag == 1 && length >= LONG_RUN) return 0;
        }
    }
    return period;
}

static void weigh_lags(search *state, fit base) {
    bool is_falling = changes_smoothly(&base, state->from);
    bit_cost last = is_falling ? cost_with(state, &base) : 0;
    for (unsigned order = 1; order <= HIGHEST_ORDER && is_falling; order++) {
        bit_cost cost = weigh(state, with_lag(base, 1, order));
        is_falling = cost < last;
        last = cost;
    }
    size_t period = find_period(&base, state->from);
    if (period >= state->shortest_period) weigh(state, with_lag(base, period, 1));
}

fit bf_search_transform(binning *work, const gapfit_segment *from, size_t shortest_period) {
    const fit plain = {.transform = {.unit = from->unit}};
    if (from->count < 2) return plain;
    search state = {work, from, shortest_period, plain, 0};
    grid_list grids;
    bf_propose_grids(from, &grids);
    for (size_t i = 0; i < grids.count; i++) weigh(&state, grids.items[i]);
    if (state.best.transform.interval > 0) weigh_lags(&state, state.best);
    weigh_lags(&state, plain);
    return state.best;
}
