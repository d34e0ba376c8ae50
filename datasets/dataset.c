#include "datasets/dataset.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "datasets/input_limits.h"
#include "datasets/sort.h"

bool dataset_may_hold(uint128 count, size_t value_bytes, uint64_t list_count) {
    if (count > MAX_VALUES)
        return fail("%s values are more than the limit of %s", grouped((double)count), grouped(MAX_VALUES));
    if (list_count > MAX_LISTS)
        return fail("%s are more than the limit of %s", counted(list_count, "list"), grouped(MAX_LISTS));
    size_t needed = MEMORY_SHARE * ((size_t)count * value_bytes + list_count * sizeof(size_t));
    if (needed > usable_memory())
        return fail("measuring %s takes %s MiB of memory, and there are %s MiB; use less data",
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
    dataset chosen = dataset_allocate(data->width, count, list_count);
    chosen.strict = data->strict;
    chosen.is_signed = data->is_signed;
    for (size_t i = 0; i < list_count; i++) {
        size_t length = list_length(data, lists[i]);
        chosen.ends[i] = list_start(&chosen, i) + length;
        memcpy(list_values(&chosen, i), list_values(data, lists[i]), bytes_for(data, length));
    }
    return chosen;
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
        data->strict &= order == RISING;
    }
    return unsorted;
}

uint64_t dataset_checksum(const dataset *data) {
    uint64_t sum = absorb_bytes(absorb(0, data->width), data->ends, data->list_count * sizeof *data->ends);
    return absorb_bytes(sum, data->values, bytes_for(data, data->count));
}
