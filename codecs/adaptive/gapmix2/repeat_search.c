/* A greedy LZ77 parse of a list. Nothing in this file is part of the format. A "gap" here is the difference
 * between two neighbouring values, with nothing subtracted in a strict list, and gap i ends at value i.
 *
 * The parse measures matches in bits instead of gaps, because a thousand zeros may cost less than two rare
 * large gaps. Each gap has a *price*, an estimate of what it costs as a literal. A rolling hash of 32 bits is
 * shifted by the price of each gap, so it always covers the last 32 bits' worth of gaps, which is about the
 * least that can pay for a repeat. That is the last 16 gaps if each costs 2 bits, and the last 2 if each
 * costs 16.
 *
 * Earlier positions with the same hash are linked in a chain. A match at one of them is extended both
 * backwards and forwards, and the match that saves the most bits becomes a repeat. */
#include "codecs/adaptive/gapmix2/repeat_search.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/sampling.h"
#include "codecs/io/gaps.h"
#include "codecs/io/logarithm.h"

enum {
    REPEAT_MAX_SLOT_BITS = 10,  /* log2 of the most gaps that have a price of their own */
    REPEAT_MAX_TABLE_BITS = 21, /* log2 of the most entries in each table of the hash chains */
    REPEAT_MAX_CHAIN = 32,      /* the most earlier positions tried at each position */
    REPEAT_RETRIES = 4, /* after a repeat, this many positions with a new hash try the recent distances */
    REPEAT_WORK_PER_GAP = 16, /* the comparisons that each gap adds to the budget */
    REPEAT_BASE_COST = 8,     /* a repeat's estimated cost in bits, besides the bit lengths of its numbers */
    REPEAT_NEW_DISTANCE_COST = 3 /* the further cost of a distance that is not a recent one */
};

BF_INLINE uint32_t hash_gap(uint64_t gap) {
    return (uint32_t)((gap + 1) * UINT64_C(0x9E3779B97F4A7C15) >> 32);
}

/* ---- Prices ---- */

/* The prices of gaps, in units of 2^-16 bits. A common gap has its own price in a hash table of slots. Any
 * other gap is priced by its length in bits. */
typedef struct {
    unsigned slot_bits;
    int32_t nearly_free; /* no search starts at a gap that costs less than this */
    int32_t by_length[65];
    struct repeat_slot {
        uint64_t gap;
        uint32_t count; /* a lower bound on the gap's occurrences in the sample */
        int32_t price;
    } slots[1 << REPEAT_MAX_SLOT_BITS];
} repeat_prices;

BF_INLINE size_t price_slot(const repeat_prices *prices, uint64_t gap) {
    return hash_gap(gap) >> (32 - prices->slot_bits);
}

BF_INLINE int32_t price_of(const repeat_prices *prices, uint64_t gap) {
    const struct repeat_slot *slot = &prices->slots[price_slot(prices, gap)];
    int32_t by_length = prices->by_length[width_of(gap)];
    return slot->gap == gap ? slot->price : by_length;
}

/* Estimates the prices from a sample of the gaps. A gap that makes up a fraction f of the sample costs -log2
 * f bits. A rare gap costs that much for its length, plus its bits after the leading one.
 *
 * A transform can make a list much cheaper than its gaps suggest. If `plain_size`, the list's known size
 * without repeats, shows this, all prices are scaled down in proportion. */
static void estimate_prices(repeat_prices *prices, bf_shape shape, const void *values, size_t plain_size) {
    bool wide = is_wide(shape.width);
    sampling_plan plan = plan_sampling(shape.count - 1, 256 + shape.count / 16);
    prices->slot_bits = MIN(bitlen(plan.size) - 2, REPEAT_MAX_SLOT_BITS);
    size_t length_counts[65] = {0}, slot_count = (size_t)1 << prices->slot_bits;
    memset(prices->slots, 0, slot_count * sizeof *prices->slots);
    for (size_t i = 0; i < plan.size; i++) {
        uint64_t gap = gap_at(values, sample_index(plan, i) + 1, false, wide);
        struct repeat_slot *slot = &prices->slots[price_slot(prices, gap)];
        length_counts[width_of(gap)]++;
        /* The gaps that share a slot compete for it by Boyer and Moore's majority vote. */
        if (slot->count == 0) slot->gap = gap;
        slot->count += slot->gap == gap ? 1 : (uint32_t)-1;
    }
    bit_cost log_sample_size = log2_of(plan.size + 1), total_price = 0,
             actual_cost = BITS(8) * (bit_cost)plain_size / (bit_cost)shape.count; /* per value */
    for (unsigned length = 0; length <= 64; length++)
        prices->by_length[length] =
            (int32_t)(log_sample_size - log2_of(MAX(length_counts[length], 1)) + BITS(MAX(length, 1) - 1));
    for (struct repeat_slot *slot = prices->slots; slot < prices->slots + slot_count; slot++) {
        slot->price = prices->by_length[width_of(slot->gap)];
        if (slot->count > 2 + plan.size / 512)
            slot->price = MIN(slot->price, (int32_t)(log_sample_size - log2_of(slot->count)));
    }
    for (size_t i = 0; i < plan.size; i++)
        total_price += price_of(prices, gap_at(values, sample_index(plan, i) + 1, false, wide));

    bit_cost mean_price = total_price / (bit_cost)plan.size;
    prices->nearly_free = (int32_t)(BITS(3) / 4 * MIN(actual_cost, mean_price) / MAX(mean_price, 1));
    if (8 * actual_cost >= 7 * mean_price) return;
    for (unsigned length = 0; length <= 64; length++)
        prices->by_length[length] = (int32_t)(prices->by_length[length] * actual_cost / mean_price);
    for (struct repeat_slot *slot = prices->slots; slot < prices->slots + slot_count; slot++)
        slot->price = (int32_t)(slot->price * actual_cost / mean_price);
}

/* ---- Matching ---- */

/* The latest position at which the rolling hash had a value. Indexes are stored modulo 2^32. A stale index is
 * harmless, because it only suggests a distance, which try_distance then checks. */
typedef struct {
    uint32_t hash, index;
} repeat_chain_head;

typedef struct {
    const void *values;
    size_t count;
    size_t literals_start; /* the index of the first gap after the last repeat */
    uint64_t recent_distances[REPEAT_RECENT];
    int64_t work_budget; /* the comparisons left; while there are none, only the head of a chain is tried */
    unsigned table_bits; /* log2 of the entries in `heads` and in `earlier` */
    repeat_prices prices;
    repeat_chain_head *heads;
    uint32_t *earlier; /* for each index, modulo the table's size, the previous index with the same hash */
} repeat_search;

/* A candidate for a repeat: the gaps from `start` up to but excluding `end`. */
typedef struct {
    size_t start, end, distance;
    bit_cost gain; /* the price of the gaps minus the cost of the repeat */
} repeat_match;

/* Returns whether the gap at `index` equals the gap `distance` places earlier. */
BF_INLINE bool gap_repeats(const repeat_search *search, size_t index, size_t distance, bool wide) {
    assert(distance < index);
    return value_at(search->values, index, wide) - value_at(search->values, index - 1, wide) ==
           value_at(search->values, index - distance, wide) -
               value_at(search->values, index - distance - 1, wide);
}

/* Finds the longest match at `distance` that includes the gap at `index`, and stores it in *best if it gains
 * more. A distance outside 1 to index - 1 is ignored. The match never overlaps the previous repeat. */
BF_INLINE void try_distance(repeat_search *search, size_t index, size_t distance, repeat_match *best,
                            bool wide) {
    if (distance - 1 >= index - 1 || distance == best->distance ||
        !gap_repeats(search, index, distance, wide))
        return;
    repeat_match match = {index, index, distance, 0};
    while (match.start > MAX(search->literals_start, distance + 1) &&
           gap_repeats(search, match.start - 1, distance, wide))
        match.start--;
    while (match.end < search->count && gap_repeats(search, match.end, distance, wide)) match.end++;
    search->work_budget -= (int64_t)(match.end - match.start);
    bool is_recent = find_recent(search->recent_distances, distance) < REPEAT_RECENT;
    /* A match at a new distance is not worth pricing unless it extends beyond the best one. */
    if (!is_recent && best->start <= match.start && match.end <= best->end) return;

    for (size_t i = match.start; i < match.end; i++)
        match.gain += price_of(&search->prices, gap_at(search->values, i, false, wide));
    match.gain -=
        BITS(REPEAT_BASE_COST + bitlen(match.start - search->literals_start) +
             bitlen(match.end - match.start) + (is_recent ? 0 : REPEAT_NEW_DISTANCE_COST + bitlen(distance)));
    if (match.gain > best->gain) *best = match;
}

/* Puts `index` at the head of the chain for `hash`. Returns the previous index with that hash, or `index`
 * itself if there is none. */
BF_INLINE uint32_t insert_in_chain(repeat_search *search, uint32_t hash, size_t index) {
    repeat_chain_head *head = &search->heads[hash * UINT32_C(0x9E3779B1) >> (32 - search->table_bits)];
    uint32_t previous = head->hash == hash ? head->index : (uint32_t)index;
    *head = (repeat_chain_head){hash, (uint32_t)index};
    return search->earlier[low_bits(index, search->table_bits)] = previous;
}

/* Returns the best match that includes the gap at `index`, or a match with a gain of 0 if none gains
 * anything. The function tries the recent distances, and then the chain that starts at the index `earlier`.
 * The chain ends where its distances stop growing, or where they are so large that the next link may have
 * been overwritten. */
BF_INLINE repeat_match best_match(repeat_search *search, size_t index, uint32_t earlier, bool wide) {
    repeat_match best = {0};
    for (size_t i = 0; i < REPEAT_RECENT; i++)
        try_distance(search, index, search->recent_distances[i], &best, wide);
    size_t links_left = search->work_budget > 0 ? REPEAT_MAX_CHAIN : 1;
    for (uint32_t last_distance = 0, distance;
         links_left-- > 0 && (distance = (uint32_t)index - earlier) > last_distance;
         last_distance = distance) {
        try_distance(search, index, distance, &best, wide);
        if (distance >> search->table_bits || distance >= index) break;
        earlier = search->earlier[low_bits(earlier, search->table_bits)];
        search->work_budget--;
    }
    return best;
}

/* Appends a match to the repeats. Returns false if memory runs out. */
static bool add_repeat(repeat_search *search, repeat_match match, repeat_list *repeats) {
    if (repeats->count == repeats->capacity) {
        gapmix2_repeat *items =
            realloc(repeats->items, (repeats->capacity = 2 * repeats->capacity + 64) * sizeof *items);
        if (!items) return false;
        repeats->items = items;
    }
    repeats->items[repeats->count++] =
        (gapmix2_repeat){match.start - search->literals_start, match.end - match.start, match.distance};
    repeats->total_length += match.end - match.start;
    repeats->saved_bytes += (uint64_t)(match.gain / BITS(8));
    move_to_front(search->recent_distances, match.distance);
    search->literals_start = match.end;
    return true;
}

/* Goes through the gaps once, and takes the best match wherever there is one. Returns false if memory runs
 * out. Two cases are handled specially:
 *
 * - A gap that is nearly free is added to the hash without a shift, and no search starts there. Its price is
 *   carried over to the next shift.
 * - In a long run of any other gap, such as 5 5 5 5, the hash stops changing. Only the first such position
 *   goes into a chain, and it is also tried at distance 1. */
BF_INLINE bool parse_repeats(repeat_search *search, repeat_list *repeats, bool wide) {
    uint32_t hash = 0;
    bool was_steady = false;
    bit_cost pending_shift = 0;
    for (size_t index = 1, retries = 0; index < search->count; index++) {
        uint64_t gap = gap_at(search->values, index, false, wide);
        int32_t price = price_of(&search->prices, gap);
        pending_shift += price;
        if (price < search->prices.nearly_free) {
            hash += hash_gap(gap);
            continue;
        }
        uint32_t new_hash = (hash << MIN(MAX(pending_shift >> 16, 1), 16)) + hash_gap(gap);
        bool is_steady = new_hash == hash;
        hash = new_hash;
        pending_shift = 0;
        search->work_budget += REPEAT_WORK_PER_GAP;
        if (is_steady && was_steady) continue;
        was_steady = is_steady;

        uint32_t earlier = insert_in_chain(search, hash, index);
        if (index < search->literals_start) continue; /* inside the last repeat */
        /* A new hash usually means no match. Soon after a repeat, though, a recent distance may match
         * again. */
        if (LIKELY(earlier == (uint32_t)index && retries++ >= REPEAT_RETRIES && !is_steady)) continue;
        repeat_match best = best_match(search, index, earlier, wide);
        if (is_steady) try_distance(search, index, 1, &best, wide);
        if (best.gain == 0) continue;
        if (!add_repeat(search, best, repeats)) return false;
        retries = 0;
    }
    return true;
}

bool bf_find_repeats(bf_shape shape, const void *values, size_t plain_size, repeat_list *repeats) {
    *repeats = (repeat_list){0};
    unsigned table_bits = MIN(bitlen(shape.count), REPEAT_MAX_TABLE_BITS);
    size_t entries = (size_t)1 << table_bits;
    /* One allocation has the search, followed by its two tables. */
    repeat_search *search =
        malloc(sizeof *search + entries * (sizeof *search->heads + sizeof *search->earlier));
    if (!search) return false;
    search->values = values;
    search->count = shape.count;
    search->literals_start = 1;
    for (size_t i = 0; i < REPEAT_RECENT; i++) search->recent_distances[i] = i + 1;
    search->work_budget = 0;
    search->table_bits = table_bits;
    search->heads = (repeat_chain_head *)(search + 1);
    search->earlier = (uint32_t *)(search->heads + entries);
    memset(search->heads, 0, entries * (sizeof *search->heads + sizeof *search->earlier));
    estimate_prices(&search->prices, shape, values, plain_size);
    bool had_memory =
        is_wide(shape.width) ? parse_repeats(search, repeats, true) : parse_repeats(search, repeats, false);
    free(search);
    return had_memory;
}
