/* Quick tests that propose grids for a segment. Each test looks for one kind of structure in a small sample:
 *
 *   bit fields   ids whose low bits are a machine number or a counter, and aligned addresses
 *   a divisor    times that are whole seconds, with a few exceptions
 *   a clock      events near the ticks of a clock, with jitter and missed ticks
 *   a sieve      values that avoid some residues of a small modulus, as primes do
 *
 * A test only proposes a grid. transform.c estimates the size under each proposal, so a false alarm costs
 * little but time. */
#include "codecs/adaptive/gapfit/sampling.h"
#include "codecs/adaptive/gapfit/transform.h"

/* Adds a grid to the list, unless the list already has one that differs at most in its phase. */
static void add_grid(gapfit_grid_list *grids, gapfit_fit grid) {
    for (size_t i = 0; i < grids->count; i++) {
        const gapfit_transform *listed = &grids->items[i].transform;
        if (listed->interval == grid.transform.interval && listed->fraction == grid.transform.fraction &&
            listed->drifts == grid.transform.drifts)
            return;
    }
    assert(grids->count < GAPFIT_MAX_GRIDS);
    grids->items[grids->count++] = grid;
}

/* Adds a drifting grid, which rounds each gap to the nearest multiple of the interval. */
static void add_drifting_grid(const gapfit_segment *segment, uint64_t interval, gapfit_grid_list *grids) {
    gapfit_fit grid = make_grid_fit(segment->unit, interval, 0, interval / 2);
    grid.transform.drifts = true;
    add_grid(grids, grid);
}

/* ---- Bit fields ---- */

/* Tests whether a bit of the values is predictable from the seven bits below it. Among the pairs of values
 * that agree in those seven bits, counts the pairs that agree in this bit too, and the pairs that differ in
 * it. For a bit of a timestamp the two counts are about equal. In a field that takes few different values,
 * most pairs agree. There may be at most 255 values, so that a count fits in a byte. */
static void count_pairs_by_bit(const uint64_t *values, size_t count, unsigned bit, uint32_t *agree,
                               uint32_t *differ) {
    assert(count <= UINT8_MAX);
    uint8_t seen[256] = {0};
    *agree = *differ = 0;
    for (size_t i = 0; i < count; i++) {
        size_t window = values[i] << (63 - bit) >> 56; /* the tested bit is the top one of the eight */
        *differ += seen[window ^ 128];
        *agree += seen[window]++;
    }
}

/* Proposes up to two powers of two as intervals. The first is just above the low bits that hardly ever vary,
 * which indicate an alignment. The second is just above the highest predictable bit, where the fields end.
 *
 * High bits are predictable merely because the values are sorted. Only the bits that usually change from one
 * sampled value to the next are therefore tested. Fields belong to the values and not to their offsets, so
 * the segment's base is added back, and the phase aligns the grid with the values. */
static void propose_bit_fields(const gapfit_segment *segment, gapfit_grid_list *grids) {
    uint64_t values[UINT8_MAX];
    size_t lengths[65] = {0}; /* a histogram of the bit lengths of the differences between sampled values */
    sampling_plan plan = plan_sampling(segment->count, MIN(MAX(segment->count / 8, 48), UINT8_MAX));
    for (size_t i = 0; i < plan.size; i++) {
        values[i] = segment->base + segment->offsets[sample_index(plan, i) + 1];
        lengths[width_of(values[i] - (i ? values[i - 1] : segment->base))]++;
    }
    unsigned median_length = 0, alignment_bits = 0, field_bits = 0;
    for (size_t covered = lengths[0]; 2 * covered < plan.size;) covered += lengths[++median_length];

    for (unsigned bit = 0; bit < MIN(median_length, 63); bit++) {
        uint32_t agree, differ;
        count_pairs_by_bit(values, plan.size, bit, &agree, &differ);
        if (alignment_bits == bit && agree > 3 * differ) alignment_bits++;
        /* The excess must be large, and also four standard deviations more than chance would give. */
        uint64_t excess = MAX(agree, differ) - differ, pairs = agree + differ;
        if (4 * excess > pairs && excess * excess > 16 * pairs) field_bits = bit + 1;
    }
    const unsigned widths[] = {alignment_bits, field_bits};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        if (widths[i] > 0)
            add_grid(grids, make_grid_fit(segment->unit, UINT64_C(1) << widths[i], 0,
                                          low_bits(segment->base, widths[i])));
}

/* ---- A divisor with exceptions ---- */

typedef struct {
    uint64_t divisor;
    uint64_t offset; /* of one value that voted for the divisor */
    uint64_t votes;
} divisor_candidate;

/* Looks for a divisor that most gaps share. One exception would ruin a plain greatest common divisor, so
 * triples of values vote instead. Three values with the same residue modulo d differ by multiples of d, and
 * six times in ten, d is the greatest common divisor of their two differences. For example, 1003, 4003 and
 * 9003 vote for 1000.
 *
 * By chance, a divisor d gets less than one vote in d^2. Among the divisors that are clearly ahead of chance,
 * the highest score wins, which favours many votes and a large divisor. If there is no such divisor, the
 * result has no votes. The triples are neighbours in the segment if `use_neighbours`, and otherwise in the
 * sample. */
static divisor_candidate elect_divisor(const gapfit_segment *segment, size_t wanted, bool use_neighbours) {
    enum { SLOT_BITS = 7, MAX_SCORED_DIVISOR = 1 << 20 }; /* the limit keeps the products from overflowing */
    divisor_candidate slots[1 << SLOT_BITS] = {{0}}, winner = {0};
    sampling_plan plan = plan_sampling(segment->count - 1, wanted + 2);
    uint64_t best_score = 0, triples = plan.size - 2;
    for (size_t i = 0; i < triples; i++) {
        size_t first = sample_index(plan, i);
        uint64_t a = segment->offsets[first],
                 b = segment->offsets[use_neighbours ? first + 1 : sample_index(plan, i + 1)],
                 c = segment->offsets[use_neighbours ? first + 2 : sample_index(plan, i + 2)];
        uint64_t divisor = greatest_divisor(b - a, c - b);
        if (divisor < 2 || a == b || b == c) continue;
        /* The votes are kept in a small hash table. A divisor keeps its slot once it has a second vote. */
        divisor_candidate *slot = &slots[divisor * GAPFIT_HASH_MULTIPLIER >> (64 - SLOT_BITS)];
        if (slot->divisor != divisor && slot->votes > 1) continue;
        *slot = (divisor_candidate){divisor, a, slot->divisor == divisor ? slot->votes + 1 : 1};

        uint64_t capped = MIN(divisor, MAX_SCORED_DIVISOR), by_chance = triples / (capped * capped);
        uint64_t excess = MAX(slot->votes, by_chance) - by_chance, score = slot->votes * slot->votes * capped;
        bool is_significant = excess * excess > 6 * by_chance && excess >= (capped > triples ? 2 : 4);
        if (!is_significant || score <= best_score) continue;
        best_score = score;
        winner = *slot;
    }
    return winner;
}

/* There are two kinds of exception. If an exception affects only its own value, as in 0 10 23 30 40, distant
 * values share a residue, and a fixed grid suits them. If it shifts all later values, as in 0 10 23 33 43,
 * only neighbours share a residue, and the grid must drift. The second kind is tried unless the first
 * explains more than three quarters of a sample. */
static void propose_divisor(const gapfit_segment *segment, gapfit_grid_list *grids) {
    enum { SMALL_SAMPLE = 16, MAX_SAMPLE = 512 };
    divisor_candidate fixed =
        elect_divisor(segment, MIN(SMALL_SAMPLE + segment->count / 256, MAX_SAMPLE), false);
    if (fixed.votes > 0) {
        uint64_t interval = fixed.divisor, residue = fixed.offset % interval;
        /* This phase rounds each offset to the nearest number that has the usual residue. */
        add_grid(grids,
                 make_grid_fit(segment->unit, interval, 0, (interval - residue + interval / 2) % interval));
        sampling_plan plan = plan_sampling(segment->count, SMALL_SAMPLE);
        size_t on_grid = 0;
        for (size_t i = 0; i < plan.size; i++)
            on_grid += segment->offsets[sample_index(plan, i)] % interval == residue;
        if (4 * on_grid > 3 * plan.size) return;
    }
    divisor_candidate drifting = elect_divisor(segment, SMALL_SAMPLE, true);
    if (3 * drifting.votes >= SMALL_SAMPLE) add_drifting_grid(segment, drifting.divisor, grids);
}

/* ---- A clock ---- */

/* A gap is *near* a multiple of the interval if it is within interval / GAPFIT_JITTER_DIVISOR of it. */
enum { GAPFIT_MIN_CLOCK_INTERVAL = 8, GAPFIT_JITTER_DIVISOR = 6 };

static void insert_sorted(uint64_t *sorted, size_t count, uint64_t number) {
    for (; count > 0 && sorted[count - 1] > number; count--) sorted[count] = sorted[count - 1];
    sorted[count] = number;
}

/* Tests and improves a guess at a clock's interval. Goes through sorted gaps from the smallest, and after
 * each gap that is near a multiple of the guess, sets the guess to the total length divided by the total
 * ticks. The guess thus becomes more exact before it meets the longer gaps. For example, the gaps 98, 103 and
 * 199 turn a guess of 98 into 400 / 4. Gaps near 0 are events within one tick, and are ignored.
 *
 * By chance, a third of the gaps would be near a multiple. Returns the interval if more than three quarters
 * are, and they make up at least a third of the whole sample. Otherwise returns 0. */
static uint64_t refine_interval(const uint64_t *gaps, size_t count, uint64_t guess) {
    uint64_t length = 0, ticks = 0;
    size_t hits = 0, misses = 0;
    for (size_t i = 0; i < count && guess >= GAPFIT_MIN_CLOCK_INTERVAL && 4 * misses <= count; i++) {
        uint64_t tolerance = guess / GAPFIT_JITTER_DIVISOR;
        if (gaps[i] <= tolerance) continue;
        if (gaps[i] < guess - tolerance || (gaps[i] - (guess - tolerance)) % guess > 2 * tolerance) {
            misses++;
            continue;
        }
        hits++;
        length += gaps[i];
        ticks += (gaps[i] - (guess - tolerance)) / guess + 1;
        guess = length / ticks + (length % ticks > ticks / 2);
    }
    return guess >= GAPFIT_MIN_CLOCK_INTERVAL && hits > 3 * misses && 3 * hits >= count ? guess : 0;
}

/* Returns a grid with the interval length / ticks, or 2 if that is more. Offsets go to the nearest point. */
static gapfit_fit make_clock(const gapfit_segment *segment, uint128 length, uint128 ticks) {
    uint128 interval = MAX((length << 32) / ticks, (uint128)2 << 32); /* with 32 fractional bits */
    return make_grid_fit(segment->unit, (uint64_t)(interval >> 32), (uint32_t)interval,
                         (uint64_t)(interval >> 33));
}

/* Measures a clock's interval so exactly that the grid stays in step over the whole segment.
 *
 * A rough interval is enough to count the ticks among the first few values. Dividing their length by that
 * count gives a better interval, which is enough to count the ticks of a longer prefix, and so on. That
 * estimate still depends on the jitter of the prefix's two ends. The final one averages the jitter out, by
 * summing the lengths and ticks between many pairs of values that are half the segment apart. */
static gapfit_fit measure_clock(const gapfit_segment *segment, uint64_t interval) {
    gapfit_fit clock = make_clock(segment, interval, 1);
    for (size_t prefix = MIN(segment->count, 16); prefix <= segment->count; prefix += prefix / 2 + 1) {
        uint64_t ticks = grid_index(&clock, segment->offsets[prefix]);
        if (ticks > 0) clock = make_clock(segment, segment->offsets[prefix], ticks);
    }
    sampling_plan plan = plan_sampling(segment->count, 256 + segment->count / 32);
    uint128 length = 0, ticks = 0;
    for (size_t i = 0; i < plan.size / 2; i++) {
        uint64_t early = segment->offsets[sample_index(plan, i) + 1],
                 late = segment->offsets[sample_index(plan, i + plan.size / 2) + 1];
        length += late - early;
        ticks += grid_index(&clock, late) - grid_index(&clock, early);
    }
    return ticks > 0 ? make_clock(segment, length, ticks) : clock;
}

/* Rounds the interval to the nearest whole number, if that moves the grid by at most half the jitter over the
 * whole segment. So small a fraction is an error of measurement. */
static gapfit_fit round_clock(const gapfit_segment *segment, gapfit_fit clock, uint64_t jitter) {
    uint32_t fraction = clock.transform.fraction;
    uint128 movement =
        (uint128)MIN(fraction, -fraction) * grid_index(&clock, segment->offsets[segment->count]) >> 32;
    return movement > jitter / 2
               ? clock
               : make_clock(segment, (uint128)clock.transform.interval + (fraction >> 31), 1);
}

/* Tries three guesses at the interval, from a sorted sample of the gaps:
 *
 *   - the median, for a clock that has one event at most ticks;
 *   - the gap after the last steep rise in the lower three quarters, for a clock with bursts within a tick;
 *   - the smallest gap, for a clock that has no event at most ticks.
 *
 * A drifting grid is proposed too if the gaps span different numbers of ticks. Otherwise its steps would be
 * constant, and its remainders would be no cheaper than the gaps themselves. */
static void propose_clock(const gapfit_segment *segment, gapfit_grid_list *grids) {
    enum { SAMPLE_SIZE = 48 };
    uint64_t gaps[SAMPLE_SIZE];
    sampling_plan plan = plan_sampling(segment->count, SAMPLE_SIZE);
    for (size_t i = 0; i < plan.size; i++)
        insert_sorted(gaps, i, segment_gap(segment, sample_index(plan, i)));
    size_t after_rise = 0;
    for (size_t i = 1; i < plan.size - plan.size / 4; i++)
        if (gaps[i] / GAPFIT_JITTER_DIVISOR > gaps[i - 1]) after_rise = i;

    const uint64_t guesses[] = {gaps[plan.size / 2], gaps[after_rise], gaps[0]};
    uint64_t interval = 0, half_jitter_sum = 0;
    for (size_t i = 0; i < COUNT_OF(guesses) && interval == 0; i++)
        interval = refine_interval(gaps, plan.size, guesses[i]);
    if (interval == 0) return;
    /* The jitter is the mean distance from a gap to the nearest multiple of the interval. */
    for (size_t i = 0; i < plan.size; i++)
        half_jitter_sum += MIN(gaps[i] % interval, interval - gaps[i] % interval) / 2;
    add_grid(grids, round_clock(segment, measure_clock(segment, interval), 2 * half_jitter_sum / plan.size));
    if (gaps[plan.size - 1] - gaps[0] > interval / 2) add_drifting_grid(segment, interval, grids);
}

/* ---- A sieve ---- */

/* Some lists avoid certain residues, as primes do modulo 6, and working days modulo 7. For each small prime,
 * Pearson's chi-squared test checks whether the residues are unevenly distributed. Each prime that passes is
 * multiplied into the interval, and each product above 2 is proposed: for a list of primes, 6, 30 and perhaps
 * 210. */
static void propose_sieve(const gapfit_segment *segment, gapfit_grid_list *grids) {
    enum { MODULUS = 2 * 3 * 5 * 7, SAMPLE_SIZE = 128, MIN_CHI_SQUARED = 28 };
    static const uint8_t primes[] = {2, 3, 5, 7};
    if (segment->count < 4 * SAMPLE_SIZE) return;
    uint8_t residues[SAMPLE_SIZE];
    sampling_plan plan = plan_sampling(segment->count, SAMPLE_SIZE);
    for (size_t i = 0; i < SAMPLE_SIZE; i++)
        residues[i] = (uint8_t)(segment->offsets[sample_index(plan, i)] % MODULUS);

    uint64_t interval = 1;
#pragma GCC unroll 4
    for (size_t p = 0; p < COUNT_OF(primes); p++) {
        /* `squares` is the sum of the squared counts. A count that grows from n to n + 1 adds 2n + 1. */
        size_t seen[7] = {0}, squares = 0;
        for (size_t i = 0; i < SAMPLE_SIZE; i++) squares += 2 * seen[residues[i] % primes[p]]++ + 1;
        if (squares * primes[p] / SAMPLE_SIZE - SAMPLE_SIZE < MIN_CHI_SQUARED) continue;
        interval *= primes[p];
        if (interval > 2) add_grid(grids, make_grid_fit(segment->unit, interval, 0, 0));
    }
}

void bf_propose_grids(const gapfit_segment *segment, gapfit_grid_list *grids) {
    grids->count = 0;
    if (segment->count < 5) return;
    propose_bit_fields(segment, grids);
    propose_divisor(segment, grids);
    propose_clock(segment, grids);
    propose_sieve(segment, grids);
}
