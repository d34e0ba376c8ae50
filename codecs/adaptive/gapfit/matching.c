/* Proposes the stages that refer to earlier numbers: differences, lookback, runs and copies. */
#include "codecs/adaptive/gapfit/proposals.h"
#include "codecs/adaptive/gapfit/sampling.h"

/* Returns roughly the bits of a - b as a signed number: 0 if they are equal, and otherwise its zigzag
 * length. */
BF_INLINE unsigned bits_between(uint64_t a, uint64_t b) {
    uint64_t difference = a - b;
    return floor_log2((difference << 1 ^ -(difference >> 63)) | 1) + (difference != 0);
}

/* Returns an index into a hash table of 2^bits slots. */
BF_INLINE size_t slot_for(uint64_t key, unsigned bits) {
    return key * GAPFIT_HASH_MULTIPLIER >> (64 - bits);
}

/* ---- Differences ---- */

/* Completes a proposal whose inner sequence is the differences of all numbers but the first. */
static bool finish_differences(const stage_search *search, stage_proposal *proposal) {
    const scaled_sequence *sequence = &search->sequence;
    proposal->stage.first = sequence->base + sequence->unit * sequence->numbers[0];
    proposal->inner.count = sequence->count - 1;
    proposal->inner.base = 0;
    return true;
}

bool bf_propose_differences(const stage_search *search, stage_proposal *proposal) {
    const uint64_t *restrict numbers = search->sequence.numbers;
    uint64_t *restrict inner = proposal->inner.numbers;
    size_t lag = proposal->stage.lag, count = search->sequence.count;
    bool wide = search->wide;
    for (size_t i = 1; i < lag; i++) inner[i - 1] = wrapped_difference(numbers[i], numbers[i - 1], wide);
    for (size_t i = lag; i < count; i++)
        inner[i - 1] = wrapped_difference(numbers[i], numbers[i - lag], wide);
    return finish_differences(search, proposal);
}

/* Returns the total bits of the differences at a lag, over a sample of the numbers from index `first` on. */
BF_INLINE size_t bits_at_lag(const uint64_t *numbers, size_t first, sampling_plan plan, size_t lag) {
    size_t bits = 0;
    for (size_t draw = 0; draw < plan.size; draw++) {
        size_t at = first + sample_index(plan, draw);
        bits += bits_between(numbers[at], numbers[at - lag]);
    }
    return bits;
}

/* Every lag is scored on a few numbers. The lags are then grouped by their remainder modulo FINALISTS, and
 * the best of each group is scored on more. Returns 0 if none of those beats a lag of 1. */
BF_INLINE size_t find_lag_as(const uint64_t *numbers, size_t count, uint16_t *restrict scores) {
    enum { FINALISTS = 7 };
    size_t longest = MIN(count / 3, 64 + count / 64);
    if (longest < 2) return 0;
    sampling_plan plan = plan_sampling(count - longest, 16);
    memset(scores, 0, (longest + 1) * sizeof *scores);
    for (size_t draw = 0; draw < plan.size; draw++) {
        const uint64_t *number = numbers + longest + sample_index(plan, draw);
        for (size_t lag = 2; lag <= longest; lag++)
            scores[lag] += (uint16_t)bits_between(*number, *(number - lag));
    }
    plan = plan_sampling(count - longest, MIN(48 + count / 256, 256));
    size_t best = 0, fewest_bits = bits_at_lag(numbers, longest, plan, 1);
    for (size_t first = 2; first < 2 + FINALISTS && first <= longest; first++) {
        size_t finalist = first;
        for (size_t lag = first; lag <= longest; lag += FINALISTS)
            if (scores[lag] + bitlen(lag) < scores[finalist] + bitlen(finalist)) finalist = lag;
        size_t bits = bits_at_lag(numbers, longest, plan, finalist) + bitlen(finalist);
        if (bits < fewest_bits) {
            best = finalist;
            fewest_bits = bits;
        }
    }
    return best;
}

FOR_EVERY_CPU(size_t, find_lag, return find_lag_as(numbers, count, scores), const uint64_t *numbers,
              size_t count, uint16_t *scores)

size_t bf_find_lag(const bf_kernels *kernels, const uint64_t *numbers, size_t count, void *scratch) {
    return CALL_FOR_CPU(kernels, find_lag, numbers, count, scratch);
}

/* ---- Lookback ---- */

/* For each number, the matcher compares a few earlier numbers: the nearest ones, those at the distances that
 * were last chosen, and those that hash tables know to be equal or close. It takes the one for which the
 * difference and the distance together promise the fewest bits. A distance gets cheaper each time that it is
 * chosen, so the choices converge on few distances. The idea is pcodec's. */
enum { LOOKBACK_NEAREST = 6, LOOKBACK_RECENT = 4, LOOKBACK_GRAINS = 2 };

typedef struct {
    const uint64_t *numbers;
    bool wide;
    unsigned table_bits;
    unsigned grains[LOOKBACK_GRAINS];      /* numbers are close if they differ only in this many low bits */
    uint32_t *latest[1 + LOOKBACK_GRAINS]; /* the last index of each number, and of each range of numbers */
    uint32_t *uses;                        /* of each distance */
    uint8_t *prices;                       /* of each distance, in bits, up to a constant */
    uint32_t recent[LOOKBACK_RECENT];      /* the distances that were last chosen */
} lookback_matcher;

/* Returns the typical number of bits between a number and the closest of its predecessors. */
static unsigned typical_closeness(const uint64_t *numbers, size_t count) {
    sampling_plan plan = plan_sampling(count / 2, 16);
    size_t total = 0, reach = MIN(count / 2, 32 + count / 256);
    for (size_t draw = 0; draw < plan.size; draw++) {
        size_t at = count / 2 + sample_index(plan, draw);
        uint64_t closest = UINT64_MAX;
        for (size_t i = at - reach; i < at; i++)
            closest = MIN(closest, magnitude_of(numbers[at] - numbers[i]));
        total += width_of(closest);
    }
    return (unsigned)(total / plan.size);
}

/* One grain is a little coarser than the typical closeness. The other is a little finer, or else a byte. The
 * tables are in the search's scratch memory, and take at most 29 bytes per number. */
static lookback_matcher start_matcher(const stage_search *search) {
    size_t count = search->sequence.count;
    unsigned closeness = MIN(typical_closeness(search->sequence.numbers, count), 56);
    lookback_matcher matcher = {
        search->sequence.numbers,       search->wide,
        MIN(floor_log2(count) + 1, 16), {closeness + 3, closeness < 3 || closeness > 8 ? 8 : closeness - 1},
        .uses = search->scratch,        .recent = {1, 1, 1, 1}};
    size_t slots = (size_t)1 << matcher.table_bits;
    for (size_t i = 0; i <= LOOKBACK_GRAINS; i++) matcher.latest[i] = matcher.uses + count + i * slots;
    matcher.prices = (uint8_t *)(matcher.latest[LOOKBACK_GRAINS] + slots);
    memset(matcher.uses, 0, (count + (1 + LOOKBACK_GRAINS) * slots) * sizeof(uint32_t));
    memset(matcher.prices, STAGED_SEGMENT_BITS + 1, count);
    return matcher;
}

BF_INLINE void remember_equal(const lookback_matcher *matcher, size_t at) {
    matcher->latest[0][slot_for(matcher->numbers[at], matcher->table_bits)] = (uint32_t)at;
}

BF_INLINE void remember_number(const lookback_matcher *matcher, size_t at) {
    remember_equal(matcher, at);
    for (size_t i = 0; i < LOOKBACK_GRAINS; i++)
        matcher->latest[i + 1][slot_for(matcher->numbers[at] >> matcher->grains[i], matcher->table_bits)] =
            (uint32_t)at;
}

/* Returns a distance's *bid*. The high half has the bits that the difference and the distance would take, and
 * the low half has the distance. The least bid is therefore the cheapest, and the nearest among equals. */
BF_INLINE uint64_t bid_of(const lookback_matcher *matcher, size_t at, size_t distance) {
    uint64_t bits = bits_between(matcher->numbers[at], matcher->numbers[at - distance]);
    return (bits + matcher->prices[distance]) << 32 | distance;
}

/* Chooses distances for the numbers from `first`, which is at least 1, to end - 1. `lag` is one more distance
 * to try. If it is 0, the distances from 1 to 16 take turns in its place. */
BF_INLINE void match_numbers_as(lookback_matcher *shared, size_t first, size_t end, size_t lag,
                                uint64_t *restrict differences, uint64_t *restrict skips) {
    lookback_matcher matcher = *shared; /* a local copy can stay in registers */
    for (size_t at = first, turn = 0, previous = 0; at < end; at++) {
        uint64_t number = matcher.numbers[at];
        uint64_t best = bid_of(&matcher, at, at - matcher.latest[0][slot_for(number, matcher.table_bits)]),
                 bid = bid_of(&matcher, at, MIN(at, lag ? lag : at % 16 + 1));
        best = MIN(best, bid);
#pragma GCC unroll 6
        for (size_t distance = 1; distance <= LOOKBACK_NEAREST; distance++) {
            bid = bid_of(&matcher, at, MIN(distance, at));
            best = MIN(best, bid);
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < 2 * LOOKBACK_GRAINS; i++) { /* per grain, the two ranges nearest the number */
            uint64_t halves = number >> (matcher.grains[i / 2] - 1), range = (halves + 1) / 2 - i % 2;
            bid = bid_of(&matcher, at, at - matcher.latest[1 + i / 2][slot_for(range, matcher.table_bits)]);
            best = MIN(best, bid);
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < LOOKBACK_RECENT; i++) {
            bid = bid_of(&matcher, at, shared->recent[i]);
            best = MIN(best, bid);
        }
        uint32_t distance = (uint32_t)best;
        turn += distance != previous;
        previous = shared->recent[turn % LOOKBACK_RECENT] = distance;
        matcher.prices[distance] = (uint8_t)(STAGED_SEGMENT_BITS + 2 - bitlen(++matcher.uses[distance] + 1));
        remember_number(&matcher, at);
        differences[at - first] = wrapped_difference(number, matcher.numbers[at - distance], matcher.wide);
        skips[at - first] = distance - 1;
    }
}

FOR_EVERY_CPU(void, match_numbers, match_numbers_as(matcher, first, end, lag, differences, skips),
              lookback_matcher *matcher, size_t first, size_t end, size_t lag, uint64_t *differences,
              uint64_t *skips)

/* Matching is slow, so it is first tried on a few windows. Returns the estimated size of the two columns. */
static bit_cost try_lookback(const stage_search *search, uint64_t *differences, uint64_t *skips) {
    enum { CLOSE_REACH = 4096 }; /* further before a window, only equal numbers are found */
    size_t count = search->sequence.count, windows = count < 8192 ? 2 : 4,
           length = MIN(count / windows / 2, 64 + count / 256 * 3 / 4);
    lookback_matcher matcher = start_matcher(search);
    for (size_t window = 0, at = 0; window < windows; window++, at += length) {
        size_t start = (window + 1) * (count / windows) - length;
        for (; at + CLOSE_REACH < start; at++) remember_equal(&matcher, at);
        for (; at < start; at++) remember_number(&matcher, at);
        CALL_FOR_CPU(search->kernels, match_numbers, &matcher, at, at + length, search->lag,
                     differences + window * length, skips + window * length);
    }
    return bf_estimate_column(search->binning, differences, windows * length, count) +
           bf_estimate_column(search->binning, skips, windows * length, count);
}

bool bf_propose_lookback(const stage_search *search, stage_proposal *proposal) {
    size_t count = search->sequence.count;
    if (count < 32 || search->cost_to_beat < BITS(2 * count) ||
        try_lookback(search, proposal->inner.numbers, proposal->side) > search->cost_to_beat / 32 * 31)
        return false;
    lookback_matcher matcher = start_matcher(search);
    CALL_FOR_CPU(search->kernels, match_numbers, &matcher, 1, count, search->lag, proposal->inner.numbers,
                 proposal->side);
    proposal->stage.side_count = count - 1;
    return finish_differences(search, proposal);
}

/* ---- Runs ---- */

bool bf_propose_runs(const stage_search *search, stage_proposal *proposal) {
    const uint64_t *restrict numbers = search->sequence.numbers;
    uint64_t *restrict inner = proposal->inner.numbers, *restrict ends = proposal->side;
    size_t count = search->sequence.count, repeats = 0, runs = 0;
    sampling_plan plan = plan_sampling(count - 1, 128);
    for (size_t draw = 0; draw < plan.size; draw++)
        repeats += numbers[sample_index(plan, draw)] == numbers[sample_index(plan, draw) + 1];
    if (5 * repeats < 2 * plan.size) return false;

    for (size_t i = 0; i + 1 < count; i++) {
        ends[runs] = i;
        runs += numbers[i] != numbers[i + 1];
    }
    ends[runs++] = count - 1;
    for (size_t i = runs; i-- > 0;) { /* turns the ends into the repeats */
        inner[i] = numbers[ends[i]];
        ends[i] -= i ? ends[i - 1] + 1 : 0;
    }
    proposal->inner.count = proposal->stage.side_count = runs;
    return true;
}

/* ---- Copies ---- */

/* Returns how many numbers from `at` on equal those `distance` earlier. */
BF_INLINE size_t match_length(const scaled_sequence *sequence, size_t at, size_t distance) {
    size_t end = at;
    while (end < sequence->count && sequence->numbers[end] == sequence->numbers[end - distance]) end++;
    return end - at;
}

/* The hash of a stretch is the sum of its numbers times ascending powers of this factor, from the last number
 * back. Moving the stretch on by one number then takes two multiplications. */
#define COPY_HASH_FACTOR (GAPFIT_HASH_MULTIPLIER >> 1 << 3 | 5)

BF_INLINE uint64_t hash_of_stretch(const uint64_t *numbers, size_t length) {
    uint64_t hash = 0;
    for (size_t i = 0; i < length; i++) hash = hash * COPY_HASH_FACTOR + numbers[i];
    return hash;
}

/* A greedy parse, as in LZ77. A copy takes about 40 bits, so the shortest copy is as many numbers as take
 * that many bits at present. A slot of the hash table has an index in its low bits and more bits of the hash
 * above them, so that most false matches are rejected without a look at the numbers. */
bool bf_propose_copies(const stage_search *search, stage_proposal *proposal) {
    const scaled_sequence *sequence = &search->sequence;
    const uint64_t *numbers = sequence->numbers;
    size_t count = sequence->count, room = count / COPY_PARTS, copies = 0, literals = 0, done = 0,
           previous = 0;
    size_t shortest = (size_t)MIN(MAX(BITS(40) * (bit_cost)count / (search->cost_to_beat + 1), 3), 48);
    if (count < 4 * shortest) return false;
    unsigned table_bits = MIN(floor_log2(count), 16);
    uint32_t *table = memset(search->scratch, 0, sizeof *table << table_bits);
    uint64_t *side = proposal->side, hash = hash_of_stretch(numbers, shortest), outgoing_factor = 1;
    for (size_t i = 0; i < shortest; i++) outgoing_factor *= COPY_HASH_FACTOR;

    for (size_t at = 0, review = 2048 + count / 4; at + shortest < count;) {
        if (UNLIKELY(at >= review)) { /* gives up if the start has almost no copies */
            if (done - literals < at / 32) return false;
            review = count;
        }
        uint64_t mixed = hash * GAPFIT_HASH_MULTIPLIER;
        uint32_t *slot = &table[mixed >> (64 - table_bits)], old = *slot;
        *slot = (uint32_t)(mixed >> 32 << STAGED_SEGMENT_BITS | at);
        size_t distance = *slot - old, length = 0;
        if (UNLIKELY(distance - 1 < at)) length = match_length(sequence, at, distance);
        if (LIKELY(length < shortest)) {
            hash = hash * COPY_HASH_FACTOR + (numbers[at + shortest] - numbers[at] * outgoing_factor);
            at++;
            continue;
        }
        if (previous > 0 && previous != distance) { /* a distance that recurs is cheaper */
            size_t other_length = match_length(sequence, at, previous);
            distance = other_length >= length ? previous : distance;
            length = MAX(length, other_length);
        }
        for (; at > MAX(done, distance) && numbers[at - 1] == numbers[at - 1 - distance]; at--) length++;
        side[COPY_LITERALS * room + copies] = at - done;
        side[COPY_LENGTH * room + copies] = length - 1;
        side[COPY_DISTANCE * room + copies++] = distance - 1;
        literals += at - done;
        done = at += length;
        previous = distance;
        if (at + shortest < count) hash = hash_of_stretch(numbers + at, shortest);
    }
    if (done - literals < count / 16 + 1) return false;

    uint64_t *inner = proposal->inner.numbers;
    for (size_t i = 0; i < copies; i++) {
        size_t length = side[COPY_LITERALS * room + i];
        memcpy(inner, numbers, length * sizeof *numbers);
        inner += length;
        numbers += length + side[COPY_LENGTH * room + i] + 1;
    }
    memcpy(inner, numbers, (count - done) * sizeof *numbers);
    for (size_t part = 1; part < COPY_PARTS; part++)
        memmove(side + part * copies, side + part * room, copies * sizeof *side);
    proposal->inner.count = literals + count - done;
    proposal->stage.side_count = copies;
    return true;
}
