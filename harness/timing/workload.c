#include "harness/timing/workload.h"

#include <stdlib.h>

#include "common/memory.h"
#include "datasets/draw.h"
#include "harness/operations/operations.h"

enum { MOST_DECOY_LISTS = 1 << 16 };

/* Returns a dataset with no lists yet, and with empty for this many values and lists. */
static dataset empty_like(const dataset *data, size_t values, size_t lists) {
    dataset empty = {.width = data->width,
                     .strict = data->strict,
                     .keeps_order = data->keeps_order,
                     .ends = allocate(lists, sizeof(size_t)),
                     .values = allocate_pages(bytes_for(data, values))};
    if (!empty.values) out_of_memory();
    return empty;
}

/* Appends a list, and returns the place for its values. */
static void *add_list(dataset *to, size_t length) {
    to->ends[to->list_count++] = to->count += length;
    return list_values(to, to->list_count - 1);
}

/* Returns whether a stretch belongs in the subset, which has `taken` values so far. A stretch is taken
 * whenever the subset has fallen behind its share of the values before that stretch. This spreads the subset
 * over the whole dataset, and favours neither long lists nor short ones. */
static bool is_in_subset(const dataset *stretches, size_t index, size_t taken) {
    return (uint128)taken * stretches->count <= (uint128)list_start(stretches, index) * MOST_TIMED_VALUES &&
           list_length(stretches, index) > 0;
}

/* Returns about MOST_TIMED_VALUES values of a larger dataset. The first loop counts, and the second
 * copies. */
static dataset subset_of(const dataset *data) {
    dataset stretches = view_in_blocks(data, LONGEST_STRETCH);
    size_t values = 0, lists = 0;
    for (size_t i = 0; i < stretches.list_count; i++) {
        if (!is_in_subset(&stretches, i, values)) continue;
        values += list_length(&stretches, i);
        lists++;
    }
    dataset subset = empty_like(data, values, lists);
    for (size_t i = 0, list = 0; i < stretches.list_count; i++) {
        if (!is_in_subset(&stretches, i, subset.count)) continue;
        size_t start = list_start(&stretches, i), length = list_length(&stretches, i);
        while (data->ends[list] <= start) list++;
        /* A stretch from the middle of a sorted list starts with its own first gap, and not with one huge gap
         * that is the sum of all earlier gaps. */
        uint64_t base =
            start > list_start(data, list) && !data->keeps_order ? dataset_value(data, start - 1) : 0;
        void *to = add_list(&subset, length);
        for (size_t at = 0; at < length; at++)
            set_value(to, at, dataset_value(data, start + at) - base, is_wide(data->width));
    }
    free(stretches.ends);
    return subset;
}

static void shuffle_values(void *values, size_t count, bool wide, random_source *random) {
    for (size_t i = 1; i < count; i++) {
        size_t other = draw_upto(random, i);
        uint64_t value = value_at(values, i, wide);
        set_value(values, i, value_at(values, other, wide), wide);
        set_value(values, other, value, wide);
    }
}

/* Turns the values into gaps, shuffles the gaps, and sums them up again. The sum does not change, so the list
 * keeps its last value and still fits its width. */
static void shuffle_gaps(void *values, size_t count, bool strict, bool wide, random_source *random) {
    for (size_t i = count; i-- > 1;)
        set_value(values, i, value_at(values, i, wide) - value_at(values, i - 1, wide) - strict, wide);
    shuffle_values(values, count, wide, random);
    for (size_t i = 1; i < count; i++)
        set_value(values, i, value_at(values, i - 1, wide) + value_at(values, i, wide) + strict, wide);
}

workload workload_for(const dataset *data) {
    assert(data->count > 0);
    if (data->count > MOST_TIMED_VALUES) {
        dataset subset = subset_of(data);
        return (workload){subset, subset.list_count};
    }
    size_t copies = 1 + MIN((LEAST_FAIR_COUNT - 1) / data->count, MOST_DECOY_LISTS / data->list_count);
    workload work = {empty_like(data, copies * data->count, copies * data->list_count), data->list_count};
    random_source random = {.seed = 1};
    for (size_t copy = 0; copy < copies; copy++) {
        for (size_t list = 0; list < data->list_count; list++) {
            size_t length = list_length(data, list);
            void *to = memcpy(add_list(&work.data, length), list_values(data, list), bytes_for(data, length));
            if (copy > 0 && data->keeps_order)
                shuffle_values(to, length, is_wide(data->width), &random);
            else if (copy > 0)
                shuffle_gaps(to, length, data->strict, is_wide(data->width), &random);
        }
    }
    return work;
}

void free_workload(workload *work) {
    free_pages(work->data.values, bytes_for(&work->data, work->data.count));
    free(work->data.ends);
}
