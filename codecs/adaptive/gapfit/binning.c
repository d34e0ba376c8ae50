/* Aligned ranges are the nodes of a binary trie, so the best table is the best way to prune that trie, and
 * one walk from the leaves up finds it: a node becomes one bin where that is cheaper than its two halves.
 *
 *   1. Grow a trie from a sample, until a leaf has few numbers or just one value. The leaves and the holes
 *      between them are the cells. Since they tile the whole range, every number has one.
 *   2. Count the whole column into the cells, through an index and a short binary search.
 *   3. Prune, with those true counts.
 *
 * An estimate leaves out the second step. */
#include "codecs/adaptive/gapfit/bins.h"
#include "codecs/adaptive/gapfit/sampling.h"

BF_INLINE cover cover_of(uint64_t number, unsigned width, uint32_t count) {
    return (cover){number & ~top_of(width), width, count};
}

BF_INLINE cover joined(cover a, cover b) {
    if (a.count == 0 || b.count == 0) return a.count ? a : b;
    return cover_of(a.lower, MAX(width_of(a.lower ^ b.lower), MAX(a.width, b.width)), a.count + b.count);
}

/* Four minima side by side do not wait for one another. */
static uint64_t least_signed(const uint64_t *numbers, size_t count) {
    int64_t least[4] = {INT64_MAX, INT64_MAX, INT64_MAX, INT64_MAX};
    size_t at = 0;
    for (; at + 4 <= count; at += 4)
        for (size_t i = 0; i < 4; i++) least[i] = MIN(least[i], (int64_t)numbers[at + i]);
    for (; at < count; at++) least[0] = MIN(least[0], (int64_t)numbers[at]);
    return (uint64_t)MIN(MIN(least[0], least[1]), MIN(least[2], least[3]));
}

/* ---- Growing ---- */

/* Once the table is full, the last cell takes the rest. A cell that starts where the last did replaces it. */
static void add_cell(binning *work, uint64_t start, cover numbers) {
    size_t at = work->cell_count - (work->cell_count > 0 && work->starts[work->cell_count - 1] == start);
    if (at == MOST_CELLS) {
        work->cells[at - 1] = joined(work->cells[at - 1], numbers);
        return;
    }
    work->starts[at] = start;
    work->cells[at] = numbers;
    work->cell_count = at + 1;
}

/* The numbers lie in `range`, and `spare` has room for as many. Each level narrows the range, so it recurses
 * at most 64 deep. */
static void grow(binning *work, uint64_t *numbers, uint64_t *spare, cover range, size_t leaf_size) {
    uint64_t differing = 0;
    for (size_t i = 0; i < range.count; i++) differing |= numbers[i] ^ numbers[0];
    cover tight = cover_of(numbers[0], width_of(differing), range.count);
    bool is_leaf = differing == 0 || range.count <= leaf_size;
    /* A few numbers may well lie in half of their range by chance. */
    bool has_holes = tight.width + (is_leaf && differing) < range.width;
    if (has_holes) add_cell(work, range.lower, (cover){0});

    if (is_leaf) {
        add_cell(work, has_holes ? tight.lower : range.lower, tight);
    } else {
        unsigned bit = tight.width - 1;
        uint32_t zeros = 0, ones = 0;
        for (size_t i = 0; i < range.count; i++) {
            spare[zeros] = spare[range.count - 1 - ones] = numbers[i];
            ones += numbers[i] >> bit & 1;
            zeros = (uint32_t)i + 1 - ones;
        }
        grow(work, spare, numbers, (cover){tight.lower, bit, zeros}, leaf_size);
        grow(work, spare + zeros, numbers + zeros, (cover){tight.lower | UINT64_C(1) << bit, bit, ones},
             leaf_size);
    }
    uint64_t last = tight.lower + top_of(tight.width);
    if (has_holes && last < range.lower + top_of(range.width)) add_cell(work, last + 1, (cover){0});
}

static void grow_from_sample(binning *work, size_t size, size_t leaf_size) {
    work->cell_count = 0;
    grow(work, work->sample[0], work->sample[1], (cover){0, 64, (uint32_t)size}, leaf_size);
}

/* ---- Counting ---- */

/* A number as a small float, with `precision` bits after its leading one. Such keys rise with the number, and
 * are the denser where most columns have the most cells. */
BF_INLINE size_t key_of(uint64_t number, unsigned precision) {
    size_t exponent = 63 - precision - (size_t)__builtin_clzll(number | UINT64_C(1) << precision);
    return (exponent << precision) + (number >> exponent);
}

BF_INLINE uint64_t least_with_key(size_t key, unsigned precision) {
    size_t exponent = MAX(key >> precision, 1) - 1;
    return (uint64_t)(key - (exponent << precision)) << exponent;
}

/* first_cell has an entry for each key up to the last cell's, and one more, which stands for all the rest. An
 * entry is twice the first cell that the key's numbers can be in, plus 1 if they can be in later ones. */
typedef struct {
    unsigned precision;
    size_t last_key;
    unsigned depth; /* so many steps of a binary search find any number's cell from its entry */
} cell_index;

/* It also pads `starts` for that search. */
static cell_index index_cells(binning *work, unsigned precision) {
    size_t cell = 0, most_passed = 0, last = work->cell_count - 1,
           last_key = key_of(work->starts[last], precision);
    for (size_t key = 0; key <= last_key; key++) {
        size_t from = cell;
        uint64_t least = least_with_key(key, precision);
        while (cell < last && work->starts[cell + 1] <= least) cell++;
        size_t passed = cell - from - (cell > from && work->starts[cell] == least);
        most_passed = MAX(most_passed, passed);
        if (passed > 0) work->first_cell[key - 1]++;
        work->first_cell[key] = (uint16_t)(2 * cell);
    }
    if (cell < last) work->first_cell[last_key]++;
    work->first_cell[last_key + 1] = (uint16_t)(2 * last);
    unsigned depth = width_of(MAX(most_passed, last - cell));
    for (size_t past = 1; past < (size_t)1 << depth; past++)
        work->starts[last + past] = 0; /* which stands for 2^64 */
    return (cell_index){precision, last_key, depth};
}

/* Of up to 64 numbers. Most need no search, and those that do are marked in a word. */
BF_INLINE void find_cells(const binning *work, const uint64_t *numbers, size_t count, uint64_t origin,
                          cell_index index, uint16_t *restrict cells) {
    uint64_t unsettled = 0;
#pragma GCC unroll 4
    for (size_t i = count; i-- > 0;) {
        size_t first =
            work->first_cell[MIN(key_of(numbers[i] - origin, index.precision), index.last_key + 1)];
        cells[i] = (uint16_t)(first / 2);
        unsettled = 2 * unsettled + first % 2;
    }
    for (; unsettled; unsettled &= unsettled - 1) {
        size_t i = (size_t)__builtin_ctzll(unsettled), cell = cells[i];
        for (size_t step = (size_t)1 << index.depth >> 1; step > 0; step /= 2)
            cell += step & -(size_t)(work->starts[cell + step] - 1 < numbers[i] - origin);
        cells[i] = (uint16_t)cell;
    }
}

/* Few numbers lie outside their cell's cover. */
BF_INLINE void widen_covers(binning *work, const uint64_t *numbers, size_t count, uint64_t origin,
                            const uint16_t *cells) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        cover *cell = &work->cells[cells[i]];
        if (UNLIKELY(((numbers[i] - origin) ^ cell->lower) >> cell->width % 64))
            *cell = joined(*cell, (cover){numbers[i] - origin, 0, 1});
    }
}

/* Four indexes are read at once, and each has a tally of its own. So no addition waits for the one before. */
static void tally_cells(binning *work, const uint16_t *cells, size_t count) {
    uint32_t(*tallies)[4] = work->tallies;
    memset(tallies, 0, work->cell_count * sizeof *tallies);
    size_t at = 0;
    for (; at + 4 <= count; at += 4) {
        uint64_t four = load_le64((const uint8_t *)(cells + at));
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++) tallies[(uint16_t)(four >> 16 * i)][i]++;
    }
    for (; at < count; at++) tallies[cells[at]][0]++;
    for (size_t cell = 0; cell < work->cell_count; cell++)
        work->cells[cell].count = tallies[cell][0] + tallies[cell][1] + tallies[cell][2] + tallies[cell][3];
}

BF_INLINE void count_cells_as(binning *work, const uint64_t *numbers, size_t count, uint64_t origin,
                              uint16_t *restrict cells) {
    cell_index index = index_cells(work, MIN(MAX(bitlen(count), 8) - 6, HIGHEST_PRECISION));
    /* An empty cell gets a cover that none of its numbers can be in. */
    for (size_t cell = 0; cell < work->cell_count; cell++)
        if (work->cells[cell].count == 0) work->cells[cell].lower = work->starts[cell] - 1;
    for (size_t start = 0; start < count; start += 64) {
        size_t some = MIN(count - start, 64);
        find_cells(work, numbers + start, some, origin, index, cells + start);
        widen_covers(work, numbers + start, some, origin, cells + start);
    }
    tally_cells(work, cells, count);
}

FOR_EVERY_CPU(void, count_cells, count_cells_as(work, numbers, count, origin, cells), binning *work,
              const uint64_t *numbers, size_t count, uint64_t origin, uint16_t *cells)

/* Where the range is small beside the count, every number in it gets a cell, and no sample is needed. */
static bool count_each_number(binning *work, const uint64_t *numbers, size_t count, uint64_t origin,
                              uint16_t *restrict cells) {
    uint64_t all_bits = 0, most = MIN(count / 32, MOST_CELLS - 1);
    for (size_t start = 0; start < count && all_bits <= most; start += BLOCK)
        for (size_t i = start; i < MIN(start + BLOCK, count); i++) all_bits |= numbers[i] - origin;
    if (all_bits > most) return false;

    work->cell_count = all_bits + 1;
    for (size_t cell = 0; cell <= all_bits; cell++)
        work->cells[cell] = (cover){work->starts[cell] = cell, 0, 0};
    for (size_t i = 0; i < count; i++) cells[i] = (uint16_t)(numbers[i] - origin);
    tally_cells(work, cells, count);
    return true;
}

/* ---- Pruning ---- */

typedef struct {
    binning *work;
    bit_cost log2_total;
    bit_cost entry;       /* what a bin adds to the table */
    bit_cost skipped_bit; /* and for each bit by which it is narrower than the range that it lies in */
    uint32_t state_share; /* the numbers to one state of the coder: no bin's chance is smaller */
} pruning;

/* A *spike* is a cell of one value that comes several times. */
typedef struct {
    cover all, background; /* the second leaves out the spikes */
    bit_cost best, spikes; /* of its best table; of a bin for each spike */
    uint32_t spike_count;
} subtree;

BF_INLINE bool is_spike(cover cell) {
    return cell.width == 0 && cell.count >= 3;
}

BF_INLINE bit_cost cost_of(const pruning *with, cover bin) {
    uint32_t charged = MAX(bin.count, with->state_share);
    return with->entry + bin.count * (BITS(bin.width) + with->log2_total - log2_of(charged)) +
           BITS(charged - bin.count) * 3 / 2;
}

/* Of the used cells from `first` to before `end`. It leaves in bin_of the cell that leads each one's bin. */
static subtree prune(const pruning *with, size_t first, size_t end) {
    binning *work = with->work;
    if (end - first == 1) {
        cover cell = work->cells[work->used[first]];
        bit_cost cost = cost_of(with, cell);
        work->bin_of[work->used[first]] = work->used[first];
        return is_spike(cell) ? (subtree){cell, {0}, cost, cost, 1} : (subtree){cell, cell, cost, 0, 0};
    }
    unsigned bit = floor_log2(work->starts[work->used[first]] ^ work->starts[work->used[end - 1]]);
    size_t middle = first + 1;
    while (!(work->starts[work->used[middle]] >> bit & 1)) middle++;
    subtree low = prune(with, first, middle), high = prune(with, middle, end);
    subtree both = {joined(low.all, high.all), joined(low.background, high.background), low.best + high.best,
                    low.spikes + high.spikes, low.spike_count + high.spike_count};
    both.best +=
        with->skipped_bit * MAX(2 * (int)both.all.width - 2 - (int)(low.all.width + high.all.width), 0);

    bit_cost as_one = cost_of(with, both.all), around_spikes = INT64_MAX;
    if (both.spike_count > 0 && both.background.count > 0)
        around_spikes =
            both.spikes + cost_of(with, both.background) +
            with->skipped_bit * both.spike_count * (both.all.width + 1 - bitlen(both.spike_count));
    if (both.best < MIN(as_one, around_spikes)) return both;

    both.best = MIN(as_one, around_spikes);
    uint16_t leader = MOST_CELLS;
    for (size_t i = first; i < end; i++) {
        uint16_t cell = work->used[i];
        bool stays_apart = around_spikes < as_one && is_spike(work->cells[cell]);
        if (!stays_apart) leader = MIN(leader, cell);
        work->bin_of[cell] = stays_apart ? cell : leader;
    }
    return both;
}

static size_t list_used_cells(binning *work) {
    size_t used = 0;
    for (size_t cell = 0; cell < work->cell_count; cell++) {
        work->used[used] = (uint16_t)cell;
        used += work->cells[cell].count > 0;
    }
    return used;
}

#define ENTRY_COST BITS(10)
#define SKIPPED_BIT_COST (BITS(5) / 4)

/* A sample pays for its share of the table, but for half at the least, or it would fit its own noise. */
bit_cost bf_estimate_column(binning *work, const uint64_t *sample, size_t sample_size, size_t count) {
    uint64_t origin = least_signed(sample, sample_size);
    for (size_t i = 0; i < sample_size; i++) work->sample[0][i] = sample[i] - origin;
    grow_from_sample(work, sample_size, 6);
    int discount = count >= 2 * sample_size;
    pruning with = {work, log2_of(sample_size), ENTRY_COST >> discount, SKIPPED_BIT_COST >> discount, 1};
    bit_cost numbers = prune(&with, 0, list_used_cells(work)).best - with.entry;
    return numbers * (bit_cost)count / (bit_cost)sample_size + ENTRY_COST + BITS(width_of(folded(origin)));
}

/* ---- The table ---- */

static uint16_t rounded_root(uint64_t number) {
    uint64_t root = 1;
    for (uint64_t step = (uint64_t)1 << bitlen(number) / 2; step > 0; step /= 2)
        root += (root + step) * (root + step - 1) < number ? step : 0;
    return (uint16_t)MIN(root, HEAVIEST_ROOT);
}

/* Turns bin_of from leading cells to bins. False if there are too many. */
static bool make_table(binning *work, size_t used, uint64_t origin, gapfit_bins *bins) {
    cover covers[MOST_BINS];
    size_t count = 0;
    for (size_t i = 0; i < used; i++) count += work->bin_of[work->used[i]] == work->used[i];
    if (count > MOST_BINS) return false;

    bins->count = 0;
    bins->origin = origin;
    for (size_t i = 0; i < used; i++) {
        uint16_t cell = work->used[i], leader = work->bin_of[cell];
        if (leader == cell) covers[bins->count++] = (cover){0};
        uint16_t bin = work->bin_of[cell] =
            leader == cell ? (uint16_t)(bins->count - 1) : work->bin_of[leader];
        covers[bin] = joined(covers[bin], work->cells[cell]);
    }
    for (size_t bin = 0; bin < bins->count; bin++) {
        bins->lower[bin] = origin + covers[bin].lower;
        bins->width[bin] = (uint8_t)covers[bin].width;
        bins->root[bin] = rounded_root(covers[bin].count / 2);
    }
    return true;
}

bit_cost bf_fit_bins(const bf_kernels *kernels, binning *work, const uint64_t *numbers, size_t count,
                     gapfit_bins *bins, uint16_t *symbols) {
    uint64_t origin = least_signed(numbers, count);
    if (!count_each_number(work, numbers, count, origin, symbols)) {
        sampling_plan plan = plan_sampling(count, MIN(256 + count / 48, LARGEST_SAMPLE));
        for (size_t i = 0; i < plan.size; i++) work->sample[0][i] = numbers[sample_index(plan, i)] - origin;
        grow_from_sample(work, plan.size, 6 + plan.size / 512);
        CALL_FOR_CPU(kernels, count_cells, work, numbers, count, origin, symbols);
    }

    size_t used = list_used_cells(work);
    pruning with = {work, log2_of(count), ENTRY_COST, SKIPPED_BIT_COST, (uint32_t)(count >> MOST_STATE_BITS)};
    bit_cost cost = prune(&with, 0, used).best;
    while (!make_table(work, used, origin, bins)) {
        with.entry *= 2;
        prune(&with, 0, used);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) symbols[i] = work->bin_of[symbols[i]];
    return cost;
}
