#include "codecs/adaptive/gapfit/sampling.h"
#include "codecs/adaptive/gapfit/transform.h"

static void propose(grid_list *grids, fit grid) {
    for (size_t i = 0; i < grids->count; i++) {
        const gapfit_transform *known = &grids->items[i].transform;
        if (known->interval == grid.transform.interval && known->fraction == grid.transform.fraction &&
            known->drifts == grid.transform.drifts)
            return;
    }
    assert(grids->count < MOST_GRIDS);
    grids->items[grids->count++] = grid;
}

static void propose_drifting(const gapfit_segment *from, uint64_t interval, grid_list *grids) {
    fit grid = grid_fit(from->unit, interval, 0, interval / 2);
    grid.transform.drifts = true;
    propose(grids, grid);
}

static void insert_in_order(uint64_t *sorted, size_t count, uint64_t number) {
    for (; count > 0 && sorted[count - 1] > number; count--) sorted[count] = sorted[count - 1];
    sorted[count] = number;
}

/* ---- A divisor with exceptions ---- */

/* Three values that leave the same remainder differ by multiples of the divisor, and six times in ten those
 * have no greater one in common. So triples vote, with the divisor of their two differences. */
typedef struct {
    uint64_t divisor, offset; /* of a value in one of its triples */
    uint64_t votes;
} candidate;

/* By chance, a divisor d gets under one vote in d^2. The winner is the furthest ahead of that, if it is
 * clearly so; otherwise it has no votes. The triples are of neighbours in the segment, or else in a sample of
 * it. */
static candidate elect_divisor(const gapfit_segment *from, size_t wanted, bool of_neighbours) {
    enum { SLOT_BITS = 7, FAR_BEYOND_CHANCE = 1 << 20 };
    candidate slots[1 << SLOT_BITS] = {{0}}, winner = {0};
    sampling_plan plan = plan_sampling(from->count - 1, wanted + 2);
    uint64_t best_lead = 0, triples = plan.size - 2;
    for (size_t i = 0; i < triples; i++) {
        size_t first = sample_index(plan, i);
        uint64_t a = from->offsets[first],
                 b = from->offsets[of_neighbours ? first + 1 : sample_index(plan, i + 1)],
                 c = from->offsets[of_neighbours ? first + 2 : sample_index(plan, i + 2)];
        uint64_t divisor = greatest_divisor(b - a, c - b);
        if (divisor < 2 || a == b || b == c) continue;
        candidate *slot = &slots[divisor * UINT64_C(0x9E3779B97F4A7C15) >> (64 - SLOT_BITS)];
        if (slot->divisor != divisor && slot->votes > 1) continue;
        *slot = (candidate){divisor, a, slot->divisor == divisor ? slot->votes + 1 : 1};

        uint64_t reach = MIN(divisor, FAR_BEYOND_CHANCE), by_chance = triples / (reach * reach);
        uint64_t excess = MAX(slot->votes, by_chance) - by_chance, lead = slot->votes * slot->votes * reach;
        bool is_clear = excess * excess > 6 * by_chance && excess >= (reach > triples ? 2 : 4);
        if (!is_clear || lead <= best_lead) continue;
        best_lead = lead;
        winner = *slot;
    }
    return winner;
}

/* Where an exception moves all the values after it, only neighbours stay in line. */
static void propose_divisor(const gapfit_segment *from, grid_list *grids) {
    enum { FEW = 16, MANY = 512 };
    candidate aligned = elect_divisor(from, MIN(FEW + from->count / 256, MANY), false);
    if (aligned.votes > 0) {
        uint64_t interval = aligned.divisor, residue = aligned.offset % interval;
        propose(grids, grid_fit(from->unit, interval, 0, (interval - residue + interval / 2) % interval));
        sampling_plan plan = plan_sampling(from->count, FEW);
        size_t in_line = 0;
        for (size_t i = 0; i < plan.size; i++)
            in_line += from->offsets[sample_index(plan, i)] % interval == residue;
        if (4 * in_line > 3 * plan.size) return;
    }
    candidate drifting = elect_divisor(from, FEW, true);
    if (3 * drifting.votes >= FEW) propose_drifting(from, drifting.divisor, grids);
}

/* ---- A sieve ---- */

/* Some lists shun certain remainders, as primes do modulo 6 and working days modulo 7. Pearson's test finds
 * the small primes for which that is so, and each one adds to the interval. */
static void propose_sieve(const gapfit_segment *from, grid_list *grids) {
    enum { WHEEL = 2 * 3 * 5 * 7, SAMPLES = 128, BEYOND_CHANCE = 28 };
    static const uint8_t primes[] = {2, 3, 5, 7};
    if (from->count < 4 * SAMPLES) return;
    uint8_t residues[SAMPLES];
    sampling_plan plan = plan_sampling(from->count, SAMPLES);
    for (size_t i = 0; i < SAMPLES; i++)
        residues[i] = (uint8_t)(from->offsets[sample_index(plan, i)] % WHEEL);

    uint64_t interval = 1;
#pragma GCC unroll 4
    for (size_t p = 0; p < COUNT_OF(primes); p++) {
        size_t seen[7] = {0}, squares = 0;
        for (size_t i = 0; i < SAMPLES; i++) squares += 2 * seen[residues[i] % primes[p]]++ + 1;
        if (squares * primes[p] / SAMPLES - SAMPLES < BEYOND_CHANCE) continue;
        interval *= primes[p];
        if (interval > 2) propose(grids, grid_fit(from->unit, interval, 0, 0));
    }
}

/* ---- Fields of bits ---- */

enum { MOST_BIT_SAMPLES = 255 };

/* Among the pairs of values that agree in the seven bits below this one: how many agree in it, and how many
 * differ. In a count of time these are even. In a field that takes few values, the first is far ahead. */
static void compare_bit(const uint64_t *values, size_t count, unsigned bit, uint32_t *agree,
                        uint32_t *differ) {
    uint8_t seen[256] = {0};
    *agree = *differ = 0;
    for (size_t i = 0; i < count; i++) {
        size_t window = values[i] << (63 - bit) >> 56;
        *differ += seen[window ^ 128];
        *agree += seen[window]++;
    }
}

/* Proposes two powers of two: the one above the low bits that hardly ever vary, which is an alignment, and
 * the one above the highest bit that is not random, which ends the fields. Only bits that change between one
 * sample and the next can be judged. */
static void propose_fields(const gapfit_segment *from, grid_list *grids) {
    uint64_t values[MOST_BIT_SAMPLES];
    size_t lengths[65] = {0};
    sampling_plan plan = plan_sampling(from->count, MIN(MAX(from->count / 8, 48), MOST_BIT_SAMPLES));
    for (size_t i = 0; i < plan.size; i++) {
        values[i] = from->base + from->offsets[sample_index(plan, i) + 1];
        lengths[width_of(values[i] - (i ? values[i - 1] : from->base))]++;
    }
    unsigned bits = 0, aligned = 0, fields = 0;
    for (size_t shorter = lengths[0]; 2 * shorter < plan.size;) shorter += lengths[++bits];

    for (unsigned bit = 0; bit < MIN(bits, 63); bit++) {
        uint32_t agree, differ;
        compare_bit(values, plan.size, bit, &agree, &differ);
        if (aligned == bit && agree > 3 * differ) aligned++;
        uint64_t lead = MAX(agree, differ) - differ, pairs = agree + differ;
        if (4 * lead > pairs && lead * lead > 16 * pairs) fields = bit + 1;
    }
    const unsigned cuts[] = {aligned, fields};
    for (size_t i = 0; i < COUNT_OF(cuts); i++)
        if (cuts[i] > 0)
            propose(grids, grid_fit(from->unit, UINT64_C(1) << cuts[i], 0, low_bits(from->base, cuts[i])));
}

/* ---- A clock ---- */

enum { SHORTEST_TICK = 8, JITTER_PARTS = 6 };

/* Goes up through sorted gaps, and improves the guess with each that is near a multiple of it. Returns the
 * interval if most are, which by chance a third would be; otherwise 0. */
static uint64_t interval_from(const uint64_t *gaps, size_t count, uint64_t guess) {
    uint64_t length = 0, ticks = 0;
    size_t hits = 0, misses = 0;
    for (size_t i = 0; i < count && guess >= SHORTEST_TICK && 4 * misses <= count; i++) {
        uint64_t slack = guess / JITTER_PARTS;
        if (gaps[i] <= slack) continue;
        if (gaps[i] < guess - slack || (gaps[i] - (guess - slack)) % guess > 2 * slack) {
            misses++;
            continue;
        }
        hits++;
        length += gaps[i];
        ticks += (gaps[i] - (guess - slack)) / guess + 1;
        guess = length / ticks + (length % ticks > ticks / 2);
    }
    return guess >= SHORTEST_TICK && hits > 3 * misses && 3 * hits >= count ? guess : 0;
}

/* The grid on which `length` is so many ticks, with each value going to the nearest point. */
static fit clock_of(const gapfit_segment *from, uint128 length, uint128 ticks) {
    uint128 interval = MAX((length << 32) / ticks, (uint128)2 << 32);
    return grid_fit(from->unit, (uint64_t)(interval >> 32), (uint32_t)interval, (uint64_t)(interval >> 33));
}

/* An interval that is good enough to count the ticks of some stretch is made twice as exact by that count,
 * and so good enough for a stretch twice as long. At the end, the means of the two halves average the jitter
 * out. */
static fit follow_clock(const gapfit_segment *from, uint64_t interval) {
    fit clock = clock_of(from, interval, 1);
    for (size_t reach = MIN(from->count, 16); reach <= from->count; reach += reach / 2 + 1) {
        uint64_t ticks = grid_index(&clock, from->offsets[reach]);
        if (ticks > 0) clock = clock_of(from, from->offsets[reach], ticks);
    }
    sampling_plan plan = plan_sampling(from->count, 256 + from->count / 32);
    uint128 length = 0, ticks = 0;
    for (size_t i = 0; i < plan.size / 2; i++) {
        uint64_t early = from->offsets[sample_index(plan, i) + 1],
                 late = from->offsets[sample_index(plan, i + plan.size / 2) + 1];
        length += late - early;
        ticks += grid_index(&clock, late) - grid_index(&clock, early);
    }
    return ticks > 0 ? clock_of(from, length, ticks) : clock;
}

/* A fraction that moves the grid by less than half the jitter over the whole segment is an error of
 * measuring. */
static fit rounded_clock(const gapfit_segment *from, fit clock, uint64_t jitter) {
    uint32_t fraction = clock.transform.fraction;
    uint128 moved = (uint128)MIN(fraction, -fraction) * grid_index(&clock, from->offsets[from->count]) >> 32;
    return moved > jitter / 2 ? clock
                              : clock_of(from, (uint128)clock.transform.interval + (fraction >> 31), 1);
}

/* One tick may be the usual gap, the shortest, or the first after those within a tick. */
static void propose_clock(const gapfit_segment *from, grid_list *grids) {
    enum { GAPS = 48 };
    uint64_t gaps[GAPS];
    sampling_plan plan = plan_sampling(from->count, GAPS);
    for (size_t i = 0; i < plan.size; i++) insert_in_order(gaps, i, gap_in(from, sample_index(plan, i)));
    size_t leap = 0;
    for (size_t i = 1; i < plan.size - plan.size / 4; i++)
        if (gaps[i] / JITTER_PARTS > gaps[i - 1]) leap = i;

    const uint64_t guesses[] = {gaps[plan.size / 2], gaps[leap], gaps[0]};
    uint64_t interval = 0, jitter = 0;
    for (size_t i = 0; i < COUNT_OF(guesses) && interval == 0; i++)
        interval = interval_from(gaps, plan.size, guesses[i]);
    if (interval == 0) return;
    for (size_t i = 0; i < plan.size; i++)
        jitter += MIN(gaps[i] % interval, interval - gaps[i] % interval) / 2;
    propose(grids, rounded_clock(from, follow_clock(from, interval), 2 * jitter / plan.size));
    if (gaps[plan.size - 1] - gaps[0] > interval / 2) propose_drifting(from, interval, grids);
}

void bf_propose_grids(const gapfit_segment *from, grid_list *grids) {
    grids->count = 0;
    if (from->count < 5) return;
    propose_fields(from, grids);
    propose_divisor(from, grids);
    propose_clock(from, grids);
    propose_sieve(from, grids);
}
