#include "datasets/reshape.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "datasets/draw.h"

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

static size_t blocks_in(const dataset *data, size_t size) {
    size_t blocks = 0;
    for (size_t list = 0; list < data->list_count; list++)
        blocks += (MAX(list_length(data, list), 1) - 1) / size + 1;
    return blocks;
}

dataset in_blocks(const dataset *data, size_t size) {
    dataset cut = *data;
    cut.ends = allocate(blocks_in(data, size), sizeof *cut.ends);
    cut.list_count = 0;
    for (size_t list = 0, at = 0; list < data->list_count; list++) {
        do cut.ends[cut.list_count++] = at += MIN(data->ends[list] - at, size);
        while (at < data->ends[list]);
    }
    return cut;
}

bool cut_into_blocks(dataset *data, size_t size) {
    if (!dataset_may_hold(data->count, bytes_for(data, 1), blocks_in(data, size))) return false;
    dataset cut = in_blocks(data, size);
    free(data->ends);
    *data = cut;
    dataset_sort(data);
    return true;
}

dataset sample_of_lists(const dataset *data, size_t count) {
    count = MIN(count, data->list_count);
    size_t *lists = allocate(count, sizeof *lists);
    draw_subset(&(dice){.seed = 1}, count, 0, data->list_count - 1, lists, true);
    dataset sample = dataset_select(data, lists, count);
    free(lists);
    return sample;
}

bool make_signed(dataset *data, bool may_widen) {
    uint64_t largest = 0;
    for (size_t list = 0; list < data->list_count; list++)
        if (list_length(data, list) > 0) largest = MAX(largest, dataset_value(data, data->ends[list] - 1));
    unsigned width = data->width;
    if (may_widen && largest >> (width - 1)) width = largest <= INT32_MAX ? 32 : 64;
    if (largest >> (width - 1))
        return fail("%" PRIu64 " does not fit in %u bits with a sign; %sleave out --signed", largest, width,
                    largest <= INT64_MAX ? "raise --width, or " : "");

    dataset old = *data;
    if (is_wide(width) != is_wide(old.width)) {
        if (!dataset_may_hold(old.count, item_size(width), old.list_count)) return false;
        data->values = allocate(old.count, item_size(width));
    }
    data->width = width;
    data->is_signed = true;
    for (size_t i = 0; i < old.count; i++)
        set_value(data->values, i, dataset_value(&old, i) + (UINT64_C(1) << (width - 1)), is_wide(width));
    if (data->values != old.values) free(old.values);
    return true;
}

dataset heads_of(const dataset *hashes) {
    dataset heads = dataset_allocate(64, hashes->count, hashes->list_count);
    memcpy(heads.ends, hashes->ends, hashes->list_count * sizeof *heads.ends);
    for (size_t i = 0; i < heads.count; i++)
        set_value(heads.values, i, load_be64(values_from(hashes, i)), true);
    dataset_sort(&heads);
    return heads;
}
