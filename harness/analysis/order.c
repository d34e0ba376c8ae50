#include "harness/analysis/order.h"

#include <math.h>
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/sort.h"

/* A larger dataset is sampled in stretches, which are long enough for a codec to learn their structure. */
enum { MOST_SAMPLED_VALUES = 1 << 22, SAMPLED_STRETCH = 1 << 17 };

/* ---- Counting orderings ---- */

static double log2_factorial(size_t n) {
    return n < 2 ? 0 : lgamma((double)n + 1) / M_LN2;
}

/* N sorted items, of which runs of n1, n2, ... are equal, have N! / (n1! n2! ...) distinct orderings. */
static double log2_orderings(const uint8_t *items, size_t count, size_t size) {
    double bits = log2_factorial(count);
    for (size_t start = 0, end = 1; start < count; end++) {
        if (end < count && memcmp(items + end * size, items + start * size, size) == 0) continue;
        bits -= log2_factorial(end - start);
        start = end;
    }
    return bits;
}

double order_bits_per_value(const dataset *data) {
    size_t size = item_size(data->width);
    void *sorted = data->keeps_order ? allocate(longest_list(data), size) : NULL;
    double bits = 0;
    for (size_t list = 0; list < data->list_count; list++) {
        size_t count = list_length(data, list);
        if (sorted) {
            memcpy(sorted, list_values(data, list), count * size);
            if (has_hashes(data))
                sort_hashes(sorted, count, size);
            else
                sort_values(sorted, count, is_wide(data->width));
        }
        bits += log2_orderings(sorted ? sorted : list_values(data, list), count, size);
    }
    free(sorted);
    return data->count > 0 ? bits / (double)data->count : 0;
}

/* ---- Sorting ---- */

static bool is_in_order(const dataset *data) {
    for (size_t list = 0; list < data->list_count; list++) {
        const void *values = list_values(data, list);
        size_t count = list_length(data, list);
        if ((has_hashes(data) ? order_of_hashes(values, count, item_size(data->width))
                              : order_of(values, count, is_wide(data->width))) == UNORDERED)
            return false;
    }
    return true;
}

static dataset bounded_sample(const dataset *data, size_t block) {
    bool is_whole = data->count <= MOST_SAMPLED_VALUES;
    size_t longest = is_whole ? MOST_SAMPLED_VALUES : SAMPLED_STRETCH;
    dataset cut = view_in_blocks(data, block ? MIN(block, longest) : longest);
    double share = is_whole ? 1 : MOST_SAMPLED_VALUES / (double)data->count;
    dataset sample = sample_of_lists(&cut, (size_t)ceil(share * (double)cut.list_count));
    free(cut.ends);
    return sample;
}

lost_order sort_columns(dataset *data, size_t block) {
    assert(data->keeps_order);
    lost_order lost = {0};
    if (!is_in_order(data)) lost.sample = bounded_sample(data, block);
    data->keeps_order = false;
    lost.unsorted_lists = dataset_sort(data);
    if (lost.unsorted_lists > 0) lost.bits_per_value = order_bits_per_value(data);
    return lost;
}
