/* Builds a column's dictionary, searches for its divisor, and finds its runs. */
#include "codecs/adaptive/gapmix2/raw/rewrites.h"

#include <stdlib.h>

#include "codecs/adaptive/gapmix2/raw/number_model.h"

/* ---- Counting distinct numbers ---- */

/* A place in a hash table with linear probing. The place is empty while `tally` is 0. */
typedef struct {
    uint64_t number;
    size_t tally;
} tally_place;

/* Returns the number's place in a table of 2^bits places, or else the empty place where it belongs. */
BF_INLINE tally_place *place_of(tally_place *table, unsigned bits, uint64_t number) {
    size_t at = hash_into(0, hash_into(0, number)) >> (64 - bits);
    while (table[at].tally && table[at].number != number) at = low_bits(at + 1, bits);
    table[at].number = number;
    return &table[at];
}

/* ---- The dictionary ---- */

enum { DICTIONARY_MAX_ENTRIES = 1 << 20 };

static int compare_narrow_entries(const void *a, const void *b) {
    return (value_at(a, 0, false) > value_at(b, 0, false)) - (value_at(a, 0, false) < value_at(b, 0, false));
}

static int compare_wide_entries(const void *a, const void *b) {
    return (value_at(a, 0, true) > value_at(b, 0, true)) - (value_at(a, 0, true) < value_at(b, 0, true));
}

bf_status bf_build_dictionary(const raw_column *column, void *entries, void *ranks, size_t *entry_count) {
    bool wide = column->wide;
    size_t limit = MIN(column->count - column->count / 16, DICTIONARY_MAX_ENTRIES), count = 0;
    unsigned bits = bitlen(limit + limit / 2);
    tally_place *table = calloc((size_t)1 << bits, sizeof *table);
    if (!table) return BF_NO_MEMORY;
    for (size_t i = 0; i < column->count && count < limit; i++)
        if (place_of(table, bits, column_at(column, i))->tally++ == 0)
            set_value(entries, count++, column_at(column, i), wide);
    *entry_count = 0;
    if (count < limit) {
        qsort(entries, count, value_size(wide), wide ? compare_wide_entries : compare_narrow_entries);
        if (value_at(entries, count - 1, wide) - value_at(entries, 0, wide) > count + count / 16)
            *entry_count = count;
    }
    if (*entry_count > 0) {
        /* From here on, a tally is the rank plus 1. */
        for (size_t rank = 0; rank < count; rank++)
            place_of(table, bits, value_at(entries, rank, wide))->tally = rank + 1;
        for (size_t i = 0; i < column->count; i++)
            set_value(ranks, i, place_of(table, bits, column_at(column, i))->tally - 1, wide);
    }
    free(table);
    return BF_OK;
}

/* ---- Divisors ---- */

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b > 0) {
        uint64_t remainder = a % b;
        a = b, b = remainder;
    }
    return a;
}

static uint64_t distance_between(uint64_t a, uint64_t b) {
    return MAX(a, b) - MIN(a, b);
}

uint64_t bf_exact_divisor(const raw_column *column) {
    uint64_t divisor = 0;
    for (size_t i = 1; i < column->count && divisor != 1; i++)
        divisor = common_divisor(distance_between(column_at(column, i), column_at(column, i - 1)), divisor);
    return divisor;
}

enum { DIVISOR_SAMPLE = 512, DIVISOR_TABLE_BITS = 10 };

/* Distinct values from all over the column. Repeats are left out, as they make every divisor look good. */
typedef struct {
    uint64_t values[DIVISOR_SAMPLE];
    size_t count;
    tally_place table[1 << DIVISOR_TABLE_BITS];
} divisor_sample;

/* Returns about how many bits per value the remainders take less than uniform ones would. Each distinct
 * remainder is paid for once in full, and all those that occur only once share a probability. */
static bit_cost saving_of(divisor_sample *sample, uint64_t divisor) {
    if (divisor < 2) return 0;
    memset(sample->table, 0, sizeof sample->table);
    for (size_t i = 0; i < sample->count; i++)
        place_of(sample->table, DIVISOR_TABLE_BITS, sample->values[i] % divisor)->tally++;
    size_t repeats = sample->count, singles = 0;
    bit_cost saving = -count_log2(sample->count);
    for (size_t i = 0; i < COUNT_OF(sample->table); i++) {
        size_t tally = sample->table[i].tally;
        repeats -= tally > 0;
        singles += tally == 1;
        if (tally > 1) saving += count_log2(tally);
    }
    return (saving + count_log2(singles) + (bit_cost)repeats * log2_of(divisor)) / (bit_cost)sample->count;
}

/* If most values have one remainder, the divisor is often the gcd of the distances between three of them.
 * Returns the gcd that has the most votes, where a larger one counts for more because it is less likely by
 * chance. */
static uint64_t divisor_of_triples(divisor_sample *sample) {
    memset(sample->table, 0, sizeof sample->table);
    uint64_t best = 1;
    size_t best_votes = 0;
    for (const uint64_t *at = sample->values; at + 3 <= sample->values + sample->count; at += 3) {
        uint64_t divisor = common_divisor(distance_between(at[0], at[1]), distance_between(at[0], at[2]));
        size_t votes = place_of(sample->table, DIVISOR_TABLE_BITS, divisor)->tally++ * floor_log2(divisor);
        if (votes > best_votes) best = divisor, best_votes = votes;
    }
    return best;
}

/* Returns the power of two at which a bit field starts, or 1. The sign of such a start is an evenly spread
 * bit right above a lopsided one, which is the top of the field below. Of several, the start with the most
 * lopsided bits below it is taken. */
static uint64_t divisor_of_fields(const divisor_sample *sample) {
    uint64_t best = 1;
    bit_cost saving = 0, previous_saving = 0;
    for (unsigned bit = 0; bit < 64; bit++) {
        size_t ones = 0;
        for (size_t i = 0; i < sample->count; i++) ones += sample->values[i] >> bit & 1;
        bit_cost entropy = count_log2(sample->count) - count_log2(ones) - count_log2(sample->count - ones),
                 bit_saving = BITS(1) - entropy / (bit_cost)MAX(sample->count, 1);
        if (saving >= BITS(1) && previous_saving > BITS(1) / 2 && bit_saving < BITS(1) / 4)
            best = UINT64_C(1) << bit;
        saving += previous_saving = bit_saving;
    }
    return best;
}

/* Starts from the better of 1 and divisor_of_triples, and multiplies by small factors while that helps. */
uint64_t bf_likely_divisor(const raw_column *column) {
    static const uint64_t factors[] = {2, 3, 5, 10, 16, 60, 100, 256, 1000};
    const bit_cost least_step = BITS(1) / 16, least_saving = BITS(1) / 8;
    divisor_sample sample = {.count = 0};
    size_t tries = MIN(column->count, DIVISOR_SAMPLE);
    for (size_t i = 0; i < tries; i++) {
        uint64_t value = column_at(column, (size_t)((uint128)i * column->count / tries));
        if (place_of(sample.table, DIVISOR_TABLE_BITS, value)->tally++ == 0)
            sample.values[sample.count++] = value;
    }
    if (sample.count < DIVISOR_SAMPLE / 16) return 1;
    uint64_t best = divisor_of_triples(&sample);
    bit_cost best_saving = saving_of(&sample, best);
    if (best_saving < least_step) best = 1, best_saving = 0;
    for (uint64_t base = 0; base != best && best >> 50 == 0;) {
        base = best;
        for (size_t i = 0; i < COUNT_OF(factors); i++) {
            bit_cost saving = saving_of(&sample, base * factors[i]);
            if (saving > best_saving + least_step) best = base * factors[i], best_saving = saving;
        }
    }
    return best_saving > least_saving ? best : divisor_of_fields(&sample);
}

/* ---- Runs ---- */

size_t bf_count_runs(const raw_column *column) {
    size_t runs = 1;
    for (size_t i = 1; i < column->count; i++) runs += column_at(column, i) != column_at(column, i - 1);
    return runs;
}

void bf_split_runs(const raw_column *column, uint32_t *lengths, void *values) {
    for (size_t start = 0, end = 1, run = 0; start < column->count; start = end++, run++) {
        while (end < column->count && column_at(column, end) == column_at(column, start)) end++;
        lengths[run] = (uint32_t)(end - start - 1);
        set_value(values, run, column_at(column, start), column->wide);
    }
}
