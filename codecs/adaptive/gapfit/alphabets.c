/* Proposes the stages that suit a sequence in which only some numbers of the range occur: a dictionary of any
 * numbers, and remainders for numbers that are mostly multiples of a divisor. Also finds an exact divisor. */
#include "codecs/adaptive/gapfit/divisors.h"
#include "codecs/adaptive/gapfit/proposals.h"
#include "codecs/adaptive/gapfit/sampling.h"

/* Sorts numbers as signed, by merging ever longer runs. `spare` has room for as many numbers. */
static void sort_numbers(uint64_t *numbers, uint64_t *spare, size_t count) {
    for (size_t run = 1; run < count; run *= 2) {
        for (size_t start = 0; start < count; start += 2 * run) {
            size_t left = start, middle = MIN(start + run, count), right = middle,
                   end = MIN(middle + run, count), to = start;
            while (left < middle && right < end) {
                bool takes_right = (int64_t)numbers[right] < (int64_t)numbers[left];
                spare[to++] = takes_right ? numbers[right] : numbers[left];
                right += takes_right;
                left += !takes_right;
            }
            for (size_t from = left < middle ? left : right; to < end; to++) spare[to] = numbers[from++];
        }
        memcpy(numbers, spare, count * sizeof *numbers);
    }
}

uint64_t bf_typical_number(const uint64_t *numbers, size_t count) {
    enum { SAMPLE = 9 };
    uint64_t sample[SAMPLE], spare[SAMPLE];
    sampling_plan plan = plan_sampling(count, SAMPLE);
    for (size_t i = 0; i < plan.size; i++) sample[i] = numbers[sample_index(plan, i)];
    sort_numbers(sample, spare, plan.size);
    return sample[plan.size / 2];
}

/* ---- An exact divisor ---- */

void bf_extract_unit(scaled_sequence *sequence) {
    uint64_t *numbers = sequence->numbers, centre = bf_typical_number(numbers, sequence->count), unit = 0;
    size_t at = 0, count = sequence->count;
    while (at < count && numbers[at] == centre) at++;
    while (at < count && unit != 1) {
        unit = greatest_divisor(magnitude_of(numbers[at] - centre), unit);
        gapfit_divisor divisor = prepare_divisor(unit);
        while (unit > 1 && at < count && is_multiple(magnitude_of(numbers[at] - centre), divisor)) at++;
    }
    if (unit <= 1 || sequence->unit * unit == 0) return;
    gapfit_divisor divisor = prepare_divisor(unit);
    for (size_t i = 0; i < count; i++)
        numbers[i] = (uint64_t)((int64_t)(numbers[i] - centre) >> divisor.twos) * divisor.inverse;
    sequence->base += sequence->unit * centre;
    sequence->unit *= unit;
}

/* ---- Remainders ---- */

/* Divides a signed number, rounding to the nearest multiple. Returns the quotient. */
BF_INLINE uint64_t rounded_quotient(uint64_t number, uint64_t divisor) {
    uint64_t shifted = number + divisor / 2, sign = -(shifted >> 63);
    return ((shifted ^ sign) / divisor) ^ sign;
}

/* Stein's algorithm, which needs no division. Neither number may be 0. */
static uint64_t binary_divisor(uint64_t a, uint64_t b) {
    unsigned twos = (unsigned)__builtin_ctzll(a | b);
    a >>= __builtin_ctzll(a);
    b >>= __builtin_ctzll(b);
    while (a != b) {
        uint64_t difference = MAX(a, b) - MIN(a, b);
        b = MIN(a, b);
        a = difference >> __builtin_ctzll(difference);
    }
    return a << twos;
}

enum { DIVISOR_CANDIDATES = 4, MOST_TRIPLES = 1024 };

typedef struct {
    uint64_t divisor, centre; /* the centre is a number with the most common remainder */
    size_t score;
} divisor_candidate;

/* Finds the divisors that most often divide both differences among three distinct numbers. By chance, d
 * divides both in 1 / d^2 of the triples. Unused candidates have a score of 0. */
static void vote_for_divisors(const stage_search *search, divisor_candidate *candidates) {
    const scaled_sequence *sequence = &search->sequence;
    size_t third = sequence->count / 3, triples = 0;
    sampling_plan plan = plan_sampling(third, MIN(72 + third / 48, MOST_TRIPLES));
    uint64_t *divisors = search->scratch, *centres = divisors + plan.size, *sorted = centres + plan.size;
    for (size_t draw = 0; draw < plan.size; draw++) {
        const uint64_t *first = sequence->numbers + sample_index(plan, draw);
        uint64_t b = sequence->numbers[third + sample_index(plan, (draw + plan.size / 3) % plan.size)],
                 c = sequence->numbers[2 * third + sample_index(plan, plan.size - 1 - draw)];
        if (*first == b || *first == c || b == c) continue;
        centres[triples] = *first;
        sorted[triples] = divisors[triples] =
            binary_divisor(magnitude_of(b - *first), magnitude_of(c - *first));
        triples++;
    }
    sort_numbers(sorted, sorted + triples, triples);
    for (size_t start = 0, end = 0; start < triples; start = end) {
        uint64_t divisor = sorted[start];
        while (end < triples && sorted[end] == divisor) end++;
        size_t votes = end - start, by_chance = divisor < 64 ? triples / (divisor * divisor) : 0;
        for (size_t i = end; divisor > 3 && i < triples; i++) votes += sorted[i] % divisor == 0;
        if (divisor < 2 || votes < 2 + by_chance * 5 / 4) continue;
        divisor_candidate candidate = {divisor, 0, (votes - by_chance) * bitlen(divisor) * bitlen(divisor)};
        for (size_t i = 0; i < triples; i++)
            if (divisors[i] == divisor) candidate.centre = centres[i];
        for (size_t i = 0; i < DIVISOR_CANDIDATES; i++) { /* keeps the candidates in descending order */
            if (candidate.score <= candidates[i].score) continue;
            divisor_candidate displaced = candidates[i];
            candidates[i] = candidate;
            candidate = displaced;
        }
    }
}

/* Takes the divisor whose remainders are furthest from uniform. */
bool bf_propose_remainders(const stage_search *search, stage_proposal *proposal) {
    const scaled_sequence *sequence = &search->sequence;
    size_t count = sequence->count;
    if (count < 16) return false;
    divisor_candidate candidates[DIVISOR_CANDIDATES] = {{0}}, best = {0};
    vote_for_divisors(search, candidates);
    sampling_plan plan = plan_sampling(count, MIN(128 + count / 256, 1024));
    bit_cost best_gain = search->cost_to_beat / 32;
    for (size_t i = 0; i < DIVISOR_CANDIDATES && candidates[i].score > 0; i++) {
        uint64_t divisor = candidates[i].divisor;
        for (size_t draw = 0; draw < plan.size; draw++) {
            uint64_t number = sequence->numbers[sample_index(plan, draw)] - candidates[i].centre;
            proposal->side[draw] = number - rounded_quotient(number, divisor) * divisor;
        }
        bit_cost cost = bf_estimate_column(search->binning, proposal->side, plan.size, count),
                 gain = log2_of(divisor) * (bit_cost)count - cost;
        if (gain > best_gain && cost < search->cost_to_beat / 8 * 7 && sequence->unit * divisor != 0) {
            best = candidates[i];
            best_gain = gain;
        }
    }
    if (best.score == 0) return false;

    for (size_t i = 0; i < count; i++) {
        uint64_t number = sequence->numbers[i] - best.centre,
                 quotient = rounded_quotient(number, best.divisor);
        proposal->inner.numbers[i] = quotient;
        proposal->side[i] = number - quotient * best.divisor;
    }
    proposal->stage.side_count = count;
    proposal->stage.unit = sequence->unit;
    proposal->inner.base += sequence->unit * best.centre;
    proposal->inner.unit *= best.divisor;
    return true;
}

/* ---- Dictionaries ---- */

/* A hash table of the distinct numbers, with linear probing. A slot with a count of 0 is free. */
typedef struct {
    unsigned bits;
    uint64_t *numbers;
    uint32_t *counts;
} number_table;

/* Returns the slot that has the number, or else the free slot where the number belongs. Gives up and returns
 * SIZE_MAX after many collisions, so that no input takes quadratic time. */
BF_INLINE size_t find_slot(const number_table *table, uint64_t number) {
    size_t slot = (number ^ number >> 29) * GAPFIT_HASH_MULTIPLIER >> (64 - table->bits);
    for (size_t probes = 0; UNLIKELY(table->numbers[slot] != number) && table->counts[slot] > 0; probes++) {
        if (probes == 64) return SIZE_MAX;
        slot = low_bits(slot + 1, table->bits);
    }
    return slot;
}

/* Counts the numbers into the table, stores each one's slot, and lists the distinct ones in `entries`.
 * Returns how many are distinct, or 0 if that is more than `limit`. */
static size_t count_numbers(const scaled_sequence *sequence, number_table table, size_t limit,
                            uint64_t *slots, uint64_t *entries) {
    size_t distinct = 0;
    for (size_t i = 0, count = sequence->count; i < count; i++) {
        uint64_t number = sequence->numbers[i];
        size_t slot = slots[i] = find_slot(&table, number);
        if (UNLIKELY(slot == SIZE_MAX)) return 0;
        if (LIKELY(table.counts[slot]++ > 0)) continue;
        if (distinct == limit) return 0;
        entries[distinct++] = table.numbers[slot] = number;
    }
    return distinct;
}

/* Returns whether neighbours tend to be much closer than other pairs, so that differences may follow. */
static bool has_close_neighbours(const stage_search *search) {
    const uint64_t *numbers = search->sequence.numbers;
    size_t lag = MAX(search->lag, 1), near_bits = 0, far_bits = 0;
    sampling_plan plan = plan_sampling(search->sequence.count - lag, 128);
    for (size_t draw = 0; draw < plan.size; draw++) {
        size_t at = sample_index(plan, draw), far = sample_index(plan, (draw + plan.size / 3) % plan.size);
        near_bits += width_of(magnitude_of(numbers[at] - numbers[at + lag]));
        far_bits += width_of(magnitude_of(numbers[at] - numbers[far]));
    }
    return near_bits + plan.size < far_bits;
}

/* Groups sorted entries by the bit length of their counts, the most frequent first. Indexes of similar
 * frequency are then adjacent, so few bins suffice, and the entries still ascend within each group. */
static void group_by_frequency(const number_table *table, uint64_t *entries, uint64_t *spare, size_t count) {
    size_t starts[STAGED_SEGMENT_BITS + 2] = {0};
    memcpy(spare, entries, count * sizeof *entries);
    for (size_t i = 0; i < count; i++) starts[floor_log2(table->counts[find_slot(table, spare[i])])]++;
    for (size_t group = STAGED_SEGMENT_BITS + 1; group-- > 0;) starts[group] += starts[group + 1];
    for (size_t i = 0; i < count; i++)
        entries[starts[bitlen(table->counts[find_slot(table, spare[i])])]++] = spare[i];
}

/* Returns an empty table for up to `limit` numbers. The table takes under 96 bytes per number. */
static number_table start_table(void *scratch, size_t limit) {
    number_table table = {width_of(limit - 1) + 2, scratch, NULL};
    table.counts = (uint32_t *)(table.numbers + ((size_t)1 << table.bits));
    memset(scratch, 0, (sizeof *table.numbers + sizeof *table.counts) << table.bits);
    return table;
}

/* If each number can have a bin of its own, only differences could gain from a dictionary. Those gain only if
 * the dictionary closes gaps between the entries, which must be sorted. */
static bool dictionary_may_help(const uint64_t *entries, size_t count, bool precedes_differences) {
    return precedes_differences ? entries[count - 1] - entries[0] >= count + count / 8
                                : count > MOST_BINS / 2;
}

/* Returns whether a sample of a long sequence rules a dictionary out. Uses the proposal's arrays. */
static bool sample_rejects_dictionary(const stage_search *search, stage_proposal *proposal,
                                      bool precedes_differences) {
    enum { SAMPLE = 1024 };
    if (search->sequence.count < 8 * SAMPLE) return false;
    sampling_plan plan = plan_sampling(search->sequence.count, SAMPLE);
    uint64_t *sample = proposal->inner.numbers, *entries = proposal->side;
    for (size_t i = 0; i < SAMPLE; i++) sample[i] = search->sequence.numbers[sample_index(plan, i)];
    size_t distinct =
        count_numbers(&(scaled_sequence){.numbers = sample, .count = SAMPLE},
                      start_table(search->scratch, MOST_BINS / 2), MOST_BINS / 2, sample, entries);
    if (distinct == 0) return false;
    sort_numbers(entries, entries + distinct, distinct);
    return !dictionary_may_help(entries, distinct, precedes_differences);
}

bool bf_propose_dictionary(const stage_search *search, stage_proposal *proposal) {
    const scaled_sequence *sequence = &search->sequence;
    bool keeps_order = has_close_neighbours(search);
    if (sample_rejects_dictionary(search, proposal, keeps_order)) return false;
    size_t limit = MIN(sequence->count / 2, MOST_DICTIONARY_ENTRIES);
    number_table table = start_table(search->scratch, limit);
    uint64_t *entries = proposal->side, *indexes = proposal->inner.numbers;
    size_t distinct = count_numbers(sequence, table, limit, indexes, entries);
    if (distinct < 2) return false;
    sort_numbers(entries, entries + distinct, distinct);
    if (!dictionary_may_help(entries, distinct, keeps_order)) return false;
    if (!keeps_order) group_by_frequency(&table, entries, entries + distinct, distinct);

    uint64_t *slots = entries + distinct;
    for (size_t i = 0; i < distinct; i++) slots[i] = find_slot(&table, entries[i]);
    for (size_t i = 0; i < distinct; i++) table.counts[slots[i]] = (uint32_t)i;
    for (size_t i = 0; i < sequence->count; i++) indexes[i] = table.counts[indexes[i]];
    proposal->stage.first = sequence->base + sequence->unit * entries[0];
    proposal->stage.unit = sequence->unit;
    proposal->stage.side_count = distinct;
    for (size_t i = distinct; i-- > 1;) entries[i] -= entries[i - 1];
    entries[0] = 0;
    proposal->inner.base = 0;
    proposal->inner.unit = 1;
    return true;
}
