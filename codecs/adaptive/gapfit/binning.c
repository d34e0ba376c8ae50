/* Chooses the bins for a column.
 *
 * A bin is an *aligned range*: 2^width numbers that start at a multiple of 2^width. A width is thus in bits.
 * Aligned ranges are the nodes of a binary trie: 0 to 7 has the children 0 to 3 and 4 to 7. Choosing bins
 * therefore means pruning that trie, and one pass from the leaves upwards finds the best pruning: a node
 * becomes a single bin if that costs less than the best bins for its two children. There are three steps:
 *
 *   1. Grow a trie from a sample, until each leaf has only a few numbers or only one distinct number. The
 *      leaves and the holes between them are the *buckets*. They cover all 2^64 numbers, so a number that was
 *      not in the sample has a bucket too.
 *   2. Count the whole column into the buckets, using an index and a short binary search.
 *   3. Prune the trie, using those exact counts.
 *
 * bf_fit_bins takes all three steps. bf_estimate_column skips the second, and prunes with the sample's
 * counts. Throughout, numbers are measured from the *origin*, which is the smallest of them when they are
 * compared as signed, so none is negative. */
#include "codecs/adaptive/gapfit/bins.h"
#include "codecs/adaptive/gapfit/sampling.h"

/* Returns the aligned range of this width that contains `number`. */
BF_INLINE binning_range range_around(uint64_t number, unsigned width, uint32_t count) {
    return (binning_range){number & ~top_of(width), width, count};
}

/* Returns the smallest aligned range that contains both ranges. A range with a count of 0 is ignored. */
BF_INLINE binning_range join_ranges(binning_range a, binning_range b) {
    if (a.count == 0 || b.count == 0) return a.count ? a : b;
    return range_around(a.lower, MAX(width_of(a.lower ^ b.lower), MAX(a.width, b.width)), a.count + b.count);
}

/* Keeps four separate minima, so that no comparison has to wait for the previous one. */
static uint64_t signed_minimum(const uint64_t *numbers, size_t count) {
    int64_t minima[4] = {INT64_MAX, INT64_MAX, INT64_MAX, INT64_MAX};
    size_t at = 0;
    for (; at + 4 <= count; at += 4)
        for (size_t i = 0; i < 4; i++) minima[i] = MIN(minima[i], (int64_t)numbers[at + i]);
    for (; at < count; at++) minima[0] = MIN(minima[0], (int64_t)numbers[at]);
    return (uint64_t)MIN(MIN(minima[0], minima[1]), MIN(minima[2], minima[3]));
}

/* ---- Step 1: growing the trie ---- */

/* Appends a bucket. If the previous bucket has the same start, it is a hole of no length and is replaced.
 * Once the array is full, the last bucket absorbs all further ones. */
static void add_bucket(binning_scratch *scratch, uint64_t start, binning_range contents) {
    size_t at = scratch->bucket_count -
                (scratch->bucket_count > 0 && scratch->starts[scratch->bucket_count - 1] == start);
    if (at == BINNING_MAX_BUCKETS) {
        scratch->buckets[at - 1] = join_ranges(scratch->buckets[at - 1], contents);
        return;
    }
    scratch->starts[at] = start;
    scratch->buckets[at] = contents;
    scratch->bucket_count = at + 1;
}

/* Appends buckets that cover `range` exactly, in ascending order. `numbers` holds the range.count numbers of
 * the sample that are in the range, and `spare` has room for as many. Both arrays are overwritten.
 *
 * The range is first narrowed to the bits in which the numbers differ, and the parts that this cuts off
 * become empty buckets, or *holes*. For example, if the range is 0 to 63 and the numbers are 16, 19 and 22,
 * the narrowed range is 16 to 23, and the holes are 0 to 15 and 24 to 63. Unless the node is a leaf, the
 * numbers are then partitioned by their highest differing bit, as in a radix sort. Each level has a smaller
 * width, so the recursion is at most 64 levels deep. */
static void grow_trie(binning_scratch *scratch, uint64_t *numbers, uint64_t *spare, binning_range range,
                      size_t leaf_size) {
    assert(range.count > 0);
    uint64_t differing = 0;
    for (size_t i = 0; i < range.count; i++) differing |= numbers[i] ^ numbers[0];
    binning_range tight = range_around(numbers[0], width_of(differing), range.count);
    bool is_leaf = differing == 0 || range.count <= leaf_size;
    /* A leaf with several distinct numbers gets holes only if it is at least two bits narrower than `range`,
     * because so few numbers may all be in one half of the range by chance. */
    bool has_holes = tight.width + (is_leaf && differing) < range.width;
    if (has_holes) add_bucket(scratch, range.lower, (binning_range){0});

    if (is_leaf) {
        add_bucket(scratch, has_holes ? tight.lower : range.lower, tight);
    } else {
        /* To avoid a branch, each number is stored at both ends, and only the correct end advances. */
        unsigned bit = tight.width - 1;
        uint32_t zeros = 0, ones = 0;
        for (size_t i = 0; i < range.count; i++) {
            spare[zeros] = spare[range.count - 1 - ones] = numbers[i];
            ones += numbers[i] >> bit & 1;
            zeros = (uint32_t)i + 1 - ones;
        }
        grow_trie(scratch, spare, numbers, (binning_range){tight.lower, bit, zeros}, leaf_size);
        grow_trie(scratch, spare + zeros, numbers + zeros,
                  (binning_range){tight.lower | UINT64_C(1) << bit, bit, ones}, leaf_size);
    }
    uint64_t last = tight.lower + top_of(tight.width);
    if (has_holes && last < range.lower + top_of(range.width))
        add_bucket(scratch, last + 1, (binning_range){0});
}

/* Makes the buckets from the first `size` numbers of scratch->sample[0]. */
static void make_buckets(binning_scratch *scratch, size_t size, size_t leaf_size) {
    scratch->bucket_count = 0;
    grow_trie(scratch, scratch->sample[0], scratch->sample[1], (binning_range){0, 64, (uint32_t)size},
              leaf_size);
}

/* ---- Step 2: counting the column ---- */

/* Returns a number's *key*: the number as a small floating-point value, with `precision` bits after its
 * leading one. With a precision of 2, the numbers 0 to 7 have keys of their own, 8 to 15 share keys in pairs,
 * 16 to 31 in fours, and so on. Keys ascend with the numbers, and are densest among the small numbers, where
 * most columns have the most buckets. */
BF_INLINE size_t bucket_key(uint64_t number, unsigned precision) {
    size_t exponent = 63 - precision - (size_t)__builtin_clzll(number | UINT64_C(1) << precision);
    return (exponent << precision) + (number >> exponent);
}

BF_INLINE uint64_t smallest_with_key(size_t key, unsigned precision) {
    size_t exponent = MAX(key >> precision, 1) - 1;
    return (uint64_t)(key - (exponent << precision)) << exponent;
}

/* Describes scratch->first_bucket, which has an entry for each key up to last_key, and one more entry for all
 * greater keys. An entry is twice the first bucket that a number with the key can be in. The entry's low bit
 * is set if such a number can also be in a later bucket, and so needs a search. */
typedef struct {
    unsigned precision;
    size_t last_key;       /* the key of the last bucket's start */
    unsigned search_steps; /* a binary search of this many steps finds any number's bucket from its entry */
} binning_index;

/* Fills in scratch->first_bucket, and pads scratch->starts so that the search needs no bounds check. */
static binning_index index_buckets(binning_scratch *scratch, unsigned precision) {
    size_t bucket = 0, max_inside = 0, last = scratch->bucket_count - 1,
           last_key = bucket_key(scratch->starts[last], precision);
    for (size_t key = 0; key <= last_key; key++) {
        size_t previous = bucket;
        uint64_t smallest = smallest_with_key(key, precision);
        while (bucket < last && scratch->starts[bucket + 1] <= smallest) bucket++;
        /* Counts the buckets that start among the numbers with the previous key. A bucket that starts at the
         * smallest such number is not counted, because the entry already points to it. */
        size_t inside = bucket - previous - (bucket > previous && scratch->starts[bucket] == smallest);
        max_inside = MAX(max_inside, inside);
        if (inside > 0) scratch->first_bucket[key - 1]++;
        scratch->first_bucket[key] = (uint16_t)(2 * bucket);
    }
    if (bucket < last) scratch->first_bucket[last_key]++;
    scratch->first_bucket[last_key + 1] = (uint16_t)(2 * last);
    unsigned search_steps = width_of(MAX(max_inside, last - bucket));
    /* The search tests `start <= number` as `start - 1 < number`. For a padding of 0, start - 1 wraps around
     * to UINT64_MAX, so the search never moves into the padding. */
    for (size_t past = 1; past < (size_t)1 << search_steps; past++) scratch->starts[last + past] = 0;
    return (binning_index){precision, last_key, search_steps};
}

/* Finds the buckets of up to 64 numbers. The index alone settles most numbers. The others are marked in a bit
 * mask and searched for afterwards, which keeps an unpredictable branch out of the first loop. */
BF_INLINE void find_buckets(const binning_scratch *scratch, const uint64_t *numbers, size_t count,
                            uint64_t origin, binning_index index, uint16_t *restrict buckets) {
    assert(count <= 64);
    uint64_t need_search = 0;
#pragma GCC unroll 4
    for (size_t i = count; i-- > 0;) {
        size_t entry =
            scratch->first_bucket[MIN(bucket_key(numbers[i] - origin, index.precision), index.last_key + 1)];
        buckets[i] = (uint16_t)(entry / 2);
        need_search = 2 * need_search + entry % 2;
    }
    for (; need_search; need_search &= need_search - 1) {
        size_t i = (size_t)__builtin_ctzll(need_search), bucket = buckets[i];
        for (size_t step = (size_t)1 << index.search_steps >> 1; step > 0; step /= 2)
            bucket += step & -(size_t)(scratch->starts[bucket + step] - 1 < numbers[i] - origin);
        buckets[i] = (uint16_t)bucket;
    }
}

/* Widens each bucket's range, which comes from the sample, until it contains these numbers too. Few numbers
 * are outside the range. A shift by 64 is undefined, so a width of 64 shifts by 0 instead. The needless joins
 * that result change only the count, which tally_buckets overwrites. */
BF_INLINE void widen_ranges(binning_scratch *scratch, const uint64_t *numbers, size_t count, uint64_t origin,
                            const uint16_t *buckets) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        binning_range *range = &scratch->buckets[buckets[i]];
        if (UNLIKELY(((numbers[i] - origin) ^ range->lower) >> range->width % 64))
            *range = join_ranges(*range, (binning_range){numbers[i] - origin, 0, 1});
    }
}

/* Sets each bucket's count to how often it occurs in `buckets`. Four indexes are loaded at once, and each
 * goes to a separate tally, so that no increment has to wait for the previous one when a bucket repeats. */
static void tally_buckets(binning_scratch *scratch, const uint16_t *buckets, size_t count) {
    uint32_t(*tallies)[4] = scratch->tallies;
    memset(tallies, 0, scratch->bucket_count * sizeof *tallies);
    size_t at = 0;
    for (; at + 4 <= count; at += 4) {
        uint64_t four = load_le64((const uint8_t *)(buckets + at));
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) tallies[(uint16_t)(four >> 16 * i)][i]++;
    }
    for (; at < count; at++) tallies[buckets[at]][0]++;
    for (size_t i = 0; i < scratch->bucket_count; i++)
        scratch->buckets[i].count = tallies[i][0] + tallies[i][1] + tallies[i][2] + tallies[i][3];
}

/* Stores each number's bucket in `buckets`, and makes every bucket's range and count exact. A longer column
 * gets a more precise index, because the time to build the index is spread over more numbers. */
BF_INLINE void count_buckets_as(binning_scratch *scratch, const uint64_t *numbers, size_t count,
                                uint64_t origin, uint16_t *restrict buckets) {
    binning_index index = index_buckets(scratch, MIN(MAX(bitlen(count), 8) - 6, BINNING_MAX_PRECISION));
    /* An empty bucket gets a range outside itself, so that widen_ranges notices the bucket's first number. */
    for (size_t i = 0; i < scratch->bucket_count; i++)
        if (scratch->buckets[i].count == 0) scratch->buckets[i].lower = scratch->starts[i] - 1;
    for (size_t start = 0; start < count; start += 64) {
        size_t length = MIN(count - start, 64);
        find_buckets(scratch, numbers + start, length, origin, index, buckets + start);
        widen_ranges(scratch, numbers + start, length, origin, buckets + start);
    }
    tally_buckets(scratch, buckets, count);
}

FOR_EVERY_CPU(void, count_buckets, count_buckets_as(scratch, numbers, count, origin, buckets),
              binning_scratch *scratch, const uint64_t *numbers, size_t count, uint64_t origin,
              uint16_t *buckets)

/* A shortcut for steps 1 and 2, for a column whose range is small compared with its length. Every number in
 * the range gets a bucket of its own, so no sample is needed. Returns false if the range is too large. */
static bool count_small_range(binning_scratch *scratch, const uint64_t *numbers, size_t count,
                              uint64_t origin, uint16_t *restrict buckets) {
    /* The bitwise or of the numbers is an upper bound on them, and is cheaper than their maximum. */
    uint64_t bound = 0, limit = MIN(count / 32, BINNING_MAX_BUCKETS - 1);
    for (size_t start = 0; start < count && bound <= limit; start += BLOCK)
        for (size_t i = start; i < MIN(start + BLOCK, count); i++) bound |= numbers[i] - origin;
    if (bound > limit) return false;

    scratch->bucket_count = bound + 1;
    for (size_t i = 0; i <= bound; i++) scratch->buckets[i] = (binning_range){scratch->starts[i] = i, 0, 0};
    for (size_t i = 0; i < count; i++) buckets[i] = (uint16_t)(numbers[i] - origin);
    tally_buckets(scratch, buckets, count);
    return true;
}

/* ---- Step 3: pruning the trie ---- */

/* The estimated size of a bin in the table. A bin that is narrower than the range that it is in costs more,
 * for each bit of the difference, because the table must say where in that range the bin is. */
#define BINNING_ENTRY_COST BITS(10)
#define BINNING_SKIPPED_BIT_COST (BITS(5) / 4)

typedef struct {
    binning_scratch *scratch;
    bit_cost log2_total; /* of the sum of the buckets' counts */
    bit_cost entry_cost, skipped_bit_cost;
    /* The column's length divided by the coder's largest number of states. Every bin gets at least one state,
     * so a rarer bin is coded as if it had this count. */
    uint32_t count_per_state;
} binning_pruner;

/* The result of pruning a subtree. A *spike* is a bucket in which a single number occurs several times. */
typedef struct {
    binning_range range;      /* around all numbers of the subtree */
    binning_range background; /* around the numbers that are not in spikes */
    bit_cost best_cost;       /* with the best bins for the subtree */
    bit_cost spike_cost;      /* of the spikes alone, with one bin for each */
    uint32_t spike_count;
} binning_subtree;

BF_INLINE bool is_spike(binning_range bucket) {
    return bucket.width == 0 && bucket.count >= 3;
}

/* Returns the cost of a bin: its entry in the table, and for each of its numbers the raw bits and log2(total
 * / count) bits in the entropy coder. A bin whose count is below count_per_state takes more than its share of
 * probability, which makes the other bins' numbers longer. The last term charges for that: about log2 e, or
 * 3/2, bits times the difference between the two counts. */
BF_INLINE bit_cost cost_of_bin(const binning_pruner *pruner, binning_range bin) {
    uint32_t coded_count = MAX(bin.count, pruner->count_per_state);
    return pruner->entry_cost + bin.count * (BITS(bin.width) + pruner->log2_total - log2_of(coded_count)) +
           BITS(coded_count - bin.count) * 3 / 2;
}

/* Finds the best bins for the buckets used[first] to used[end - 1], which form a subtree. The cheapest of
 * three choices wins:
 *
 *   - the best bins for each of the two children;
 *   - one bin for everything;
 *   - one bin for each spike, and one wide bin for everything else.
 *
 * The third choice suits, say, gaps that are often exactly 60 and otherwise anything up to 1000.
 *
 * For each bucket, bin_of is set to the first bucket of its bin, which is called the bin's *leader*. A parent
 * that merges bins overwrites what its children set. Each level splits at a lower bit, so the recursion is at
 * most 64 levels deep. */
static binning_subtree prune_trie(const binning_pruner *pruner, size_t first, size_t end) {
    binning_scratch *scratch = pruner->scratch;
    assert(first < end);
    if (end - first == 1) {
        binning_range bucket = scratch->buckets[scratch->used[first]];
        bit_cost cost = cost_of_bin(pruner, bucket);
        scratch->bin_of[scratch->used[first]] = scratch->used[first];
        return is_spike(bucket) ? (binning_subtree){bucket, {0}, cost, cost, 1}
                                : (binning_subtree){bucket, bucket, cost, 0, 0};
    }
    /* The children part at the highest bit in which the buckets' starts differ. */
    unsigned bit =
        floor_log2(scratch->starts[scratch->used[first]] ^ scratch->starts[scratch->used[end - 1]]);
    size_t middle = first + 1;
    while (!(scratch->starts[scratch->used[middle]] >> bit & 1)) middle++;
    binning_subtree low = prune_trie(pruner, first, middle), high = prune_trie(pruner, middle, end);
    binning_subtree node = {join_ranges(low.range, high.range), join_ranges(low.background, high.background),
                            low.best_cost + high.best_cost, low.spike_cost + high.spike_cost,
                            low.spike_count + high.spike_count};
    /* A child's half of the node has the width node.range.width - 1. Each bit by which the child is narrower
     * than that adds to the cost of storing its location. */
    node.best_cost += pruner->skipped_bit_cost *
                      MAX(2 * (int)node.range.width - 2 - (int)(low.range.width + high.range.width), 0);

    /* Storing a spike's location takes about log2(size of the node's range / spike_count) skipped bits. */
    bit_cost as_one_bin = cost_of_bin(pruner, node.range), with_spikes_apart = INT64_MAX;
    if (node.spike_count > 0 && node.background.count > 0)
        with_spikes_apart =
            node.spike_cost + cost_of_bin(pruner, node.background) +
            pruner->skipped_bit_cost * node.spike_count * (node.range.width + 1 - bitlen(node.spike_count));
    if (node.best_cost < MIN(as_one_bin, with_spikes_apart)) return node;

    node.best_cost = MIN(as_one_bin, with_spikes_apart);
    uint16_t leader = BINNING_MAX_BUCKETS;
    for (size_t i = first; i < end; i++) {
        uint16_t bucket = scratch->used[i];
        bool stays_apart = with_spikes_apart < as_one_bin && is_spike(scratch->buckets[bucket]);
        if (!stays_apart) leader = MIN(leader, bucket);
        scratch->bin_of[bucket] = stays_apart ? bucket : leader;
    }
    return node;
}

/* Lists the buckets that are not empty in scratch->used, and returns how many there are. */
static size_t list_used_buckets(binning_scratch *scratch) {
    size_t used = 0;
    for (size_t bucket = 0; bucket < scratch->bucket_count; bucket++) {
        scratch->used[used] = (uint16_t)bucket;
        used += scratch->buckets[bucket].count > 0;
    }
    return used;
}

/* The cost of the sample is multiplied by count / sample_size, but a table is written only once. To cancel
 * that factor, a sample of a tenth of the column would have to be charged a tenth of each bin's entry. Bins
 * would then be so cheap that they would fit the sample's noise, so the charge is only halved, and only if
 * the sample is at most half of the column. The first bin's entry and the origin are added after the
 * multiplication. */
bit_cost bf_estimate_column(binning_scratch *scratch, const uint64_t *sample, size_t sample_size,
                            size_t count) {
    assert(sample_size > 0 && sample_size <= BINNING_MAX_SAMPLE);
    uint64_t origin = signed_minimum(sample, sample_size);
    for (size_t i = 0; i < sample_size; i++) scratch->sample[0][i] = sample[i] - origin;
    make_buckets(scratch, sample_size, 6);
    int halvings = count >= 2 * sample_size;
    binning_pruner pruner = {scratch, log2_of(sample_size), BINNING_ENTRY_COST >> halvings,
                             BINNING_SKIPPED_BIT_COST >> halvings, 1};
    bit_cost sample_cost = prune_trie(&pruner, 0, list_used_buckets(scratch)).best_cost - pruner.entry_cost;
    return sample_cost * (bit_cost)count / (bit_cost)sample_size + BINNING_ENTRY_COST +
           BITS(width_of(signed_to_code(origin)));
}

/* ---- Making the table ---- */

/* Returns the integer nearest to the square root, clamped to the range from 1 to GAPFIT_MAX_ROOT. It is the
 * largest r with r (r - 1) < number, which a binary search finds. */
static uint16_t rounded_root(uint64_t number) {
    uint64_t root = 1;
    for (uint64_t step = (uint64_t)1 << bitlen(number) / 2; step > 0; step /= 2)
        root += (root + step) * (root + step - 1) < number ? step : 0;
    return (uint16_t)MIN(root, GAPFIT_MAX_ROOT);
}

/* Makes a bin for each leader that prune_trie chose, and changes bin_of from leaders to indexes of bins. A
 * leader comes before the other buckets of its bin, so one pass is enough. A bin's weight is about half of
 * its count. Returns false, and changes nothing, if there would be more than MOST_BINS bins. */
static bool make_bin_table(binning_scratch *scratch, size_t used, uint64_t origin, gapfit_bins *bins) {
    binning_range ranges[MOST_BINS];
    size_t leaders = 0;
    for (size_t i = 0; i < used; i++) leaders += scratch->bin_of[scratch->used[i]] == scratch->used[i];
    if (leaders > MOST_BINS) return false;

    bins->count = 0;
    bins->origin = origin;
    for (size_t i = 0; i < used; i++) {
        uint16_t bucket = scratch->used[i], leader = scratch->bin_of[bucket];
        if (leader == bucket) ranges[bins->count++] = (binning_range){0};
        uint16_t bin = scratch->bin_of[bucket] =
            leader == bucket ? (uint16_t)(bins->count - 1) : scratch->bin_of[leader];
        ranges[bin] = join_ranges(ranges[bin], scratch->buckets[bucket]);
    }
    for (size_t bin = 0; bin < bins->count; bin++) {
        bins->lower[bin] = origin + ranges[bin].lower;
        bins->width[bin] = (uint8_t)ranges[bin].width;
        bins->root[bin] = rounded_root(ranges[bin].count / 2);
    }
    return true;
}

/* Until the last loop, `symbols` holds the bucket of each number. */
static bit_cost fit_bins(const bf_kernels *kernels, binning_scratch *scratch, const uint64_t *numbers,
                         size_t count, bool is_thorough, gapfit_bins *bins, uint16_t *symbols) {
    uint64_t origin = signed_minimum(numbers, count);
    if (!count_small_range(scratch, numbers, count, origin, symbols)) {
        size_t extra = is_thorough ? MIN(count / 8, 512) : 0;
        sampling_plan plan = plan_sampling(count, MIN(256 + count / 48 + extra, BINNING_MAX_SAMPLE));
        for (size_t i = 0; i < plan.size; i++)
            scratch->sample[0][i] = numbers[sample_index(plan, i)] - origin;
        make_buckets(scratch, plan.size, (is_thorough ? 2 : 6) + plan.size / 512);
        CALL_FOR_CPU(kernels, count_buckets, scratch, numbers, count, origin, symbols);
    }

    size_t used = list_used_buckets(scratch);
    binning_pruner pruner = {scratch, log2_of(count), BINNING_ENTRY_COST, BINNING_SKIPPED_BIT_COST,
                             (uint32_t)(count >> MOST_STATE_BITS)};
    bit_cost cost = prune_trie(&pruner, 0, used).best_cost;
    while (!make_bin_table(scratch, used, origin, bins)) {
        pruner.entry_cost *= 2; /* dearer bins make a smaller table */
        prune_trie(&pruner, 0, used);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) symbols[i] = scratch->bin_of[symbols[i]];
    return cost;
}

bit_cost bf_fit_bins(const bf_kernels *kernels, binning_scratch *scratch, const uint64_t *numbers,
                     size_t count, gapfit_bins *bins, uint16_t *symbols) {
    return fit_bins(kernels, scratch, numbers, count, false, bins, symbols);
}

bit_cost bf_fit_bins_thoroughly(const bf_kernels *kernels, binning_scratch *scratch, const uint64_t *numbers,
                                size_t count, gapfit_bins *bins, uint16_t *symbols) {
    return fit_bins(kernels, scratch, numbers, count, true, bins, symbols);
}
