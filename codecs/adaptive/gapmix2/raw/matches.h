/* A *match* guesses the next value from an earlier stretch of the column that resembles the latest values.
 * One match compares the values themselves, and another their differences, so that it also follows a copy
 * that has been shifted by a constant.
 *
 * Two hash tables say where the last few items, and the last 16, were seen most recently. A match moves only
 * after a miss, and only to a place that would have been right. Otherwise it stays where it is, because a
 * copy often goes on after a changed value. */
#ifndef BITFLOOR_GAPMIX2_MATCHES_H
#define BITFLOOR_GAPMIX2_MATCHES_H

#include "codecs/adaptive/gapmix2/raw/predictor.h"

enum { MATCH_TABLES = 2, MATCH_MEMORY = 32, MATCH_STATES = 32, MATCH_CHECK_BITS = 6 };

typedef struct {
    size_t distance;         /* how far back the earlier stretch is; from 1 to the current index */
    uint32_t misses;         /* one bit for each of the latest guesses, the latest lowest */
    uint32_t missed_changes; /* the same, without the right guesses that a value would stay as it was */
    uint64_t hashes[MATCH_TABLES];
    /* MATCH_TABLES << table_bits entries, each the low bits of an index above MATCH_CHECK_BITS of a hash. */
    uint32_t *tables;
    unsigned table_bits;
    /* Where the previous index will be entered, and as what. A table is visited one value late, which gives
     * the memory time to deliver. */
    uint32_t *places[MATCH_TABLES], entries[MATCH_TABLES];
} column_match;

/* Returns a match that has never been right. The tables must be all zeros. */
static inline column_match start_match(uint32_t *tables, unsigned table_bits) {
    return (column_match){.distance = 1,
                          .misses = UINT32_MAX,
                          .missed_changes = UINT32_MAX,
                          .tables = tables,
                          .table_bits = table_bits,
                          .places = {tables, tables}};
}

/* Returns the *item* that a match compares at this index: the value, or its difference from the one
 * before. */
BF_INLINE uint64_t match_item(const raw_column *column, size_t index, bool on_differences) {
    return column_at(column, index) - (on_differences ? column_before(column, index, 1) : 0);
}

/* Returns the guess of a match of this distance for the value at `index`. */
BF_INLINE uint64_t match_guess(const raw_column *column, size_t index, size_t distance, bool on_differences) {
    return match_item(column, index - distance, on_differences) +
           (on_differences ? column_at(column, index - 1) : 0);
}

/* Returns the number of hits since the last miss, up to MATCH_MEMORY. */
BF_INLINE size_t streak_of(uint32_t misses) {
    return (size_t)__builtin_ctzll(misses | UINT64_C(1) << MATCH_MEMORY);
}

/* Sorts a record of misses into one of MATCH_STATES classes, by its streak and its number of misses. */
BF_INLINE unsigned state_of_misses(uint32_t misses) {
    static const uint8_t by_streak[MATCH_MEMORY + 1] = {0, 1, 2, 3, 4, 4, 5, 5, 5, 5, 5, 5, 6, 6, 6, 6, 6,
                                                        6, 6, 6, 6, 6, 6, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7};
    size_t total = ones_in(misses);
    return 4U * by_streak[streak_of(misses)] + (total > 3) + (total > 10) + (total > 22);
}

/* Adds the item at `index` to the hashes. A hash is shifted so that it forgets all but its last items: one
 * value or four differences for the first table, and 16 items for the second. */
BF_INLINE void hash_item(column_match *match, const raw_column *column, size_t index, bool on_differences) {
    uint64_t item = hash_into(0, match_item(column, index, on_differences));
    match->hashes[0] = (on_differences ? match->hashes[0] << 16 : 0) + item;
    match->hashes[1] = (match->hashes[1] << 4) + item;
}

/* Moves the match to `distance` if that would have given a longer streak up to `index`. */
BF_INLINE void consider_distance(column_match *match, const raw_column *column, size_t index, size_t distance,
                                 bool on_differences) {
    if (distance == 0 || distance > index || distance == match->distance) return;
    size_t known = MIN(index - distance + 1, MATCH_MEMORY), streak = 0;
    while (streak < known && match_item(column, index - streak, on_differences) ==
                                 match_item(column, index - streak - distance, on_differences))
        streak++;
    if (streak <= streak_of(match->misses)) return;
    match->distance = distance;
    match->misses = (uint32_t)(UINT64_MAX << streak);
    match->missed_changes = UINT32_MAX;
}

/* Updates the match once the value at `index` is known. `guess` is what the match expected there. */
BF_INLINE void advance_match(column_match *match, const raw_column *column, size_t index, uint64_t guess,
                             bool on_differences) {
    uint64_t value = column_at(column, index);
    bool is_miss = guess != value;
    match->misses = match->misses << 1 | is_miss;
    match->missed_changes =
        match->missed_changes << (is_miss | (value != column_at(column, index - 1))) | is_miss;
    hash_item(match, column, index, on_differences);
#pragma GCC unroll 2
    for (size_t done = 0; done < MATCH_TABLES; done++) {
        size_t table = MATCH_TABLES - 1 - done; /* the longer context first */
        uint32_t age = match->entries[table] - *match->places[table];
        *match->places[table] = match->entries[table];
        if (low_bits(age, MATCH_CHECK_BITS) == 0 && match->misses & 1)
            consider_distance(match, column, index, age >> MATCH_CHECK_BITS, on_differences);
        uint64_t hash = hash_into(0, match->hashes[table]);
        match->places[table] =
            &match->tables[(table << match->table_bits) + (hash >> (64 - match->table_bits))];
        match->entries[table] = (uint32_t)(index << MATCH_CHECK_BITS | low_bits(hash, MATCH_CHECK_BITS));
        __builtin_prefetch(match->places[table]);
    }
}

#endif
