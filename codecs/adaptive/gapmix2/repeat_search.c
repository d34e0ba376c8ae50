/* A greedy LZ77 parse that counts in bits and not in gaps: a thousand zeros may be worth less than two rare
 * jumps.
 *
 * Each gap has a *price*, which is about what it costs as a literal. A rolling hash shifts by that price, so
 * it always stands for the last 32 bits' worth of gaps, the least that could pay for a repeat. Earlier places
 * with the same hash are chained, and a match at one of them is followed both ways. */
#include "codecs/adaptive/gapmix2/repeat_search.h"

#include <stdlib.h>

#include "codecs/adaptive/gapfit/sampling.h"
#include "codecs/io/gaps.h"
#include "codecs/io/logarithm.h"

enum {
    PRICED_BITS = 10,
    MOST_PLACE_BITS = 21,
    LONGEST_CHAIN = 32,
    RETRIES_AFTER_A_REPEAT = 4,
    STEPS_A_VALUE = 16
};

BF_INLINE uint32_t scrambled(uint64_t gap) {
    return (uint32_t)((gap + 1) * UINT64_C(0x9E3779B97F4A7C15) >> 32);
}

/* ---- Prices ---- */

/* A common gap has a price of its own, and any other goes by its length. */
typedef struct {
    unsigned slot_bits;
    int32_t nearly_free; /* under this price */
    int32_t by_length[65];
    struct common_gap {
        uint64_t gap;
        uint32_t count;
        int32_t price;
    } slots[1 << PRICED_BITS];
} price_list;

BF_INLINE size_t slot_of(const price_list *prices, uint64_t gap) {
    return scrambled(gap) >> (32 - prices->slot_bits);
}

BF_INLINE int32_t price_of(const price_list *prices, uint64_t gap) {
    const struct common_gap *slot = &prices->slots[slot_of(prices, gap)];
    int32_t by_length = prices->by_length[width_of(gap)];
    return slot->gap == gap ? slot->price : by_length;
}

/* From a sample. Where a transform makes the list cheaper than its gaps suggest, all prices fall alike. */
static void set_prices(price_list *prices, bf_shape shape, const void *values, size_t plain_size) {
    bool wide = is_wide(shape.width);
    sampling_plan plan = plan_sampling(shape.count - 1, 256 + shape.count / 16);
    size_t lengths[65] = {0},
           slots = (size_t)1 << (prices->slot_bits = MIN(bitlen(plan.size) - 2, PRICED_BITS));
    memset(prices->slots, 0, slots * sizeof *prices->slots);
    for (size_t i = 0; i < plan.size; i++) {
        uint64_t gap = gap_at(values, sample_index(plan, i) + 1, false, wide);
        struct common_gap *slot = &prices->slots[slot_of(prices, gap)];
        lengths[width_of(gap)]++;
        if (slot->count == 0) slot->gap = gap;
        slot->count += slot->gap == gap ? 1 : (uint32_t)-1;
    }
    bit_cost all = log2_of(plan.size + 1), total = 0,
             actual = BITS(8) * (bit_cost)plain_size / (bit_cost)shape.count;
    for (unsigned length = 0; length <= 64; length++)
        prices->by_length[length] =
            (int32_t)(all - log2_of(MAX(lengths[length], 1)) + BITS(MAX(length, 1) - 1));
    for (struct common_gap *slot = prices->slots; slot < prices->slots + slots; slot++) {
        slot->price = prices->by_length[width_of(slot->gap)];
        if (slot->count > 2 + plan.size / 512)
            slot->price = MIN(slot->price, (int32_t)(all - log2_of(slot->count)));
    }
    for (size_t i = 0; i < plan.size; i++)
        total += price_of(prices, gap_at(values, sample_index(plan, i) + 1, false, wide));

    bit_cost mean = total / (bit_cost)plan.size;
    prices->nearly_free = (int32_t)(BITS(3) / 4 * MIN(actual, mean) / MAX(mean, 1));
    if (8 * actual >= 7 * mean) return;
    for (unsigned length = 0; length <= 64; length++)
        prices->by_length[length] = (int32_t)(prices->by_length[length] * actual / mean);
    for (struct common_gap *slot = prices->slots; slot < prices->slots + slots; slot++)
        slot->price = (int32_t)(slot->price * actual / mean);
}

/* ---- Matching ---- */

/* Indexes are kept modulo 2^32. A stale one only proposes a distance, which is then tried like any other. */
typedef struct {
    uint32_t hash, index;
} chain_head;

typedef struct {
    const void *values;
    size_t count;
    size_t start; /* of the literals: the index of the value that the first leads to */
    uint64_t distances[RECENT];
    int64_t steps_left; /* of comparing: once they are spent, chains are cut short */
    unsigned place_bits;
    price_list prices;
    chain_head *heads;
    uint32_t *earlier; /* by index: the last one before it with the same hash */
} search;

typedef struct {
    size_t start, end, distance;
    bit_cost gain;
} match;

BF_INLINE bool repeats_at(const search *in, size_t index, size_t distance, bool wide) {
    return value_at(in->values, index, wide) - value_at(in->values, index - 1, wide) ==
           value_at(in->values, index - distance, wide) - value_at(in->values, index - distance - 1, wide);
}

/* What a repeat costs beyond the lengths of its numbers. */
enum { USUAL_BITS = 8, NEW_DISTANCE_BITS = 3 };

BF_INLINE void try_distance(search *in, size_t at, size_t distance, match *best, bool wide) {
    if (distance - 1 >= at - 1 || distance == best->distance || !repeats_at(in, at, distance, wide)) return;
    match found = {at, at, distance, 0};
    while (found.start > MAX(in->start, distance + 1) && repeats_at(in, found.start - 1, distance, wide))
        found.start--;
    while (found.end < in->count && repeats_at(in, found.end, distance, wide)) found.end++;
    in->steps_left -= (int64_t)(found.end - found.start);
    bool is_recent = place_among(in->distances, distance) < RECENT;
    if (!is_recent && best->start <= found.start && found.end <= best->end) return;

    for (size_t i = found.start; i < found.end; i++)
        found.gain += price_of(&in->prices, gap_at(in->values, i, false, wide));
    found.gain -= BITS(USUAL_BITS + bitlen(found.start - in->start) + bitlen(found.end - found.start) +
                       (is_recent ? 0 : NEW_DISTANCE_BITS + bitlen(distance)));
    if (found.gain > best->gain) *best = found;
}

/* Returns the last index with that hash, or this one if there is none. */
BF_INLINE uint32_t remember(search *in, uint32_t hash, size_t at) {
    chain_head *head = &in->heads[hash * UINT32_C(0x9E3779B1) >> (32 - in->place_bits)];
    uint32_t before = head->hash == hash ? head->index : (uint32_t)at;
    *head = (chain_head){hash, (uint32_t)at};
    return in->earlier[low_bits(at, in->place_bits)] = before;
}

BF_INLINE match best_match(search *in, size_t at, uint32_t earlier, bool wide) {
    match best = {0};
    for (size_t place = 0; place < RECENT; place++) try_distance(in, at, in->distances[place], &best, wide);
    size_t chain = in->steps_left > 0 ? LONGEST_CHAIN : 1;
    for (uint32_t last = 0, distance; chain-- > 0 && (distance = (uint32_t)at - earlier) > last;
         last = distance) {
        try_distance(in, at, distance, &best, wide);
        if (distance >> in->place_bits || distance >= at) break;
        earlier = in->earlier[low_bits(earlier, in->place_bits)];
        in->steps_left--;
    }
    return best;
}

static bool add_repeat(search *in, match found, repeat_list *to) {
    if (to->count == to->capacity) {
        repeat *more = realloc(to->items, (to->capacity = 2 * to->capacity + 64) * sizeof *more);
        if (!more) return false;
        to->items = more;
    }
    to->items[to->count++] = (repeat){found.start - in->start, found.end - found.start, found.distance};
    to->repeated += found.end - found.start;
    to->saved += (uint64_t)(found.gain / BITS(8));
    bring_to_front(in->distances, found.distance);
    in->start = found.end;
    return true;
}

/* A gap that is nearly free only adds to the hash, and no search starts there. In a long run of any other the
 * hash stands still: only the first such place is remembered, and is tried at distance 1 too. */
BF_INLINE bool parse(search *in, repeat_list *found, bool wide) {
    uint32_t hash = 0;
    bool was_still = false;
    bit_cost unshifted = 0;
    for (size_t at = 1, since_repeat = 0; at < in->count; at++) {
        uint64_t gap = gap_at(in->values, at, false, wide);
        int32_t price = price_of(&in->prices, gap);
        unshifted += price;
        if (price < in->prices.nearly_free) {
            hash += scrambled(gap);
            continue;
        }
        uint32_t next = (hash << MIN(MAX(unshifted >> 16, 1), 16)) + scrambled(gap);
        bool is_still = next == hash;
        hash = next;
        unshifted = 0;
        in->steps_left += STEPS_A_VALUE;
        if (is_still && was_still) continue;
        was_still = is_still;

        uint32_t earlier = remember(in, hash, at);
        if (at < in->start) continue;
        if (LIKELY(earlier == (uint32_t)at && since_repeat++ >= RETRIES_AFTER_A_REPEAT && !is_still))
            continue;
        match best = best_match(in, at, earlier, wide);
        if (is_still) try_distance(in, at, 1, &best, wide);
        if (best.gain == 0) continue;
        if (!add_repeat(in, best, found)) return false;
        since_repeat = 0;
    }
    return true;
}

bool bf_find_repeats(bf_shape shape, const void *values, size_t plain_size, repeat_list *found) {
    *found = (repeat_list){0};
    unsigned place_bits = MIN(bitlen(shape.count), MOST_PLACE_BITS);
    size_t places = (size_t)1 << place_bits;
    search *in = malloc(sizeof *in + places * (sizeof *in->heads + sizeof *in->earlier));
    if (!in) return false;
    in->values = values;
    in->count = shape.count;
    in->start = 1;
    for (size_t place = 0; place < RECENT; place++) in->distances[place] = place + 1;
    in->steps_left = 0;
    in->place_bits = place_bits;
    in->heads = (chain_head *)(in + 1);
    in->earlier = (uint32_t *)(in->heads + places);
    memset(in->heads, 0, places * (sizeof *in->heads + sizeof *in->earlier));
    set_prices(&in->prices, shape, values, plain_size);
    bool had_memory = is_wide(shape.width) ? parse(in, found, true) : parse(in, found, false);
    free(in);
    return had_memory;
}
