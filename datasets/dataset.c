/* Allocating, sorting and reshaping datasets. */
#include "datasets/dataset.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "datasets/draw.h"
#include "datasets/sort.h"

bool check_dataset_size(uint128 count, size_t value_bytes, uint64_t list_count) {
    if (count > MAX_VALUES)
        return fail("%s values exceed the limit of %s", grouped((double)count), grouped(MAX_VALUES));
    if (list_count > MAX_LISTS)
        return fail("%s exceed the limit of %s", counted(list_count, "list"), grouped(MAX_LISTS));
    size_t needed = MEMORY_SHARE * ((size_t)count * value_bytes + list_count * sizeof(size_t));
    if (needed > usable_memory())
        return fail("measuring %s takes %s MiB of memory, but only %s MiB are available; use less data",
                    counted((size_t)count, "value"), grouped((double)(needed >> 20) + 1),
                    grouped((double)(usable_memory() >> 20)));
    return true;
}

dataset dataset_allocate(unsigned width, size_t count, size_t list_count) {
    return (dataset){.width = width,
                     .count = count,
                     .list_count = list_count,
                     .ends = allocate(list_count, sizeof(size_t)),
                     .values = allocate(count, item_size(width))};
}

void dataset_free(dataset *data) {
    free(data->ends);
    free(data->values);
    *data = (dataset){0};
}

dataset dataset_select(const dataset *data, const size_t *lists, size_t list_count) {
    size_t count = 0;
    for (size_t i = 0; i < list_count; i++) count += list_length(data, lists[i]);
    dataset selection = dataset_allocate(data->width, count, list_count);
    selection.strict = data->strict;
    selection.is_signed = data->is_signed;
    selection.keeps_order = data->keeps_order;
    for (size_t i = 0; i < list_count; i++) {
        size_t length = list_length(data, lists[i]);
        selection.ends[i] = list_start(&selection, i) + length;
        memcpy(list_values(&selection, i), list_values(data, lists[i]), bytes_for(data, length));
    }
    return selection;
}

size_t longest_list(const dataset *data) {
    size_t longest = 0;
    for (size_t list = 0; list < data->list_count; list++) longest = MAX(longest, list_length(data, list));
    return longest;
}

static value_order order_of_list(const dataset *data, size_t list) {
    const void *values = list_values(data, list);
    size_t count = list_length(data, list);
    return has_hashes(data) ? order_of_hashes(values, count, data->width / 8)
                            : order_of(values, count, is_wide(data->width));
}

size_t dataset_sort(dataset *data) {
    if (data->keeps_order) return 0;
    size_t unsorted = 0;
    data->strict = true;
    for (size_t list = 0; list < data->list_count; list++) {
        value_order order = order_of_list(data, list);
        if (order == UNORDERED) {
            unsorted++;
            if (has_hashes(data))
                sort_hashes(list_values(data, list), list_length(data, list), data->width / 8);
            else
                sort_values(list_values(data, list), list_length(data, list), is_wide(data->width));
            order = order_of_list(data, list);
        }
        data->strict &= order == STRICTLY_ASCENDING;
    }
    return unsorted;
}

uint64_t dataset_checksum(const dataset *data) {
    uint64_t sum =
        checksum_bytes(checksum_word(0, data->width), data->ends, data->list_count * sizeof *data->ends);
    return checksum_bytes(sum, data->values, bytes_for(data, data->count));
}

/* ---- Reshaping ---- */

size_t drop_all_repeats(dataset *data) {
    size_t kept = 0, before = data->count, size = bytes_for(data, 1);
    for (size_t list = 0, i = 0; list < data->list_count; list++) {
        for (size_t first = kept; i < data->ends[list]; i++)
            if (kept == first || memcmp(values_from(data, i), values_from(data, kept - 1), size) != 0)
                memmove(values_from(data, kept++), values_from(data, i), size);
        data->ends[list] = kept;
    }
    data->count = kept;
    data->strict = true;
    return before - kept;
}

static size_t count_blocks(const dataset *data, size_t size) {
    assert(size > 0);
    size_t blocks = 0;
    for (size_t list = 0; list < data->list_count; list++)
        blocks += (MAX(list_length(data, list), 1) - 1) / size + 1;
    return blocks;
}

dataset view_in_blocks(const dataset *data, size_t size) {
    dataset cut = *data;
    cut.ends = allocate(count_blocks(data, size), sizeof *cut.ends);
    cut.list_count = 0;
    for (size_t list = 0, at = 0; list < data->list_count; list++) {
        do cut.ends[cut.list_count++] = at += MIN(data->ends[list] - at, size);
        while (at < data->ends[list]);
    }
    return cut;
}

bool cut_into_blocks(dataset *data, size_t size) {
    if (!check_dataset_size(data->count, bytes_for(data, 1), count_blocks(data, size))) return false;
    dataset cut = view_in_blocks(data, size);
    dataset_sort(&cut); /* updates `strict`, since a cut may separate two equal values */
    free(data->ends);
    *data = cut;
    return true;
}

dataset sample_of_lists(const dataset *data, size_t count) {
    count = MIN(count, data->list_count);
    size_t *lists = allocate(count, sizeof *lists);
    draw_subset(&(random_source){.seed = 1}, count, 0, data->list_count - 1, lists, true);
    dataset sample = dataset_select(data, lists, count);
    free(lists);
    return sample;
}

bool make_signed(dataset *data, bool may_widen) {
    assert(!data->is_signed && !has_hashes(data));
    uint64_t largest = 0;
    for (size_t i = 0; i < data->count; i++) largest = MAX(largest, dataset_value(data, i));
    unsigned width = data->width;
    if (may_widen && largest >> (width - 1)) width = largest <= INT32_MAX ? 32 : 64;
    if (largest >> (width - 1))
        return fail("%" PRIu64 " does not fit in %u bits with a sign; %sleave out --signed", largest, width,
                    largest <= INT64_MAX ? "raise --width, or " : "");

    dataset old = *data;
    if (is_wide(width) != is_wide(old.width)) {
        if (!check_dataset_size(old.count, item_size(width), old.list_count)) return false;
        data->values = allocate(old.count, item_size(width));
    }
    data->width = width;
    data->is_signed = true;
    for (size_t i = 0; i < old.count; i++)
        set_value(data->values, i, dataset_value(&old, i) + (UINT64_C(1) << (width - 1)), is_wide(width));
    if (data->values != old.values) free(old.values);
    return true;
}

dataset top_64_bits_of_hashes(const dataset *hashes) {
    assert(has_hashes(hashes));
    dataset prefixes = dataset_allocate(64, hashes->count, hashes->list_count);
    memcpy(prefixes.ends, hashes->ends, hashes->list_count * sizeof *prefixes.ends);
    for (size_t i = 0; i < prefixes.count; i++)
        set_value(prefixes.values, i, load_be64(values_from(hashes, i)), true);
    prefixes.keeps_order = hashes->keeps_order;
    dataset_sort(&prefixes);
    return prefixes;
}
