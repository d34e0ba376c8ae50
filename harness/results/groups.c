#include "harness/results/groups.h"

#include <stdlib.h>

#include "common/memory.h"

blocks group_by_dataset(cells all, const char *sweep) {
    blocks datasets = {0};
    for (size_t i = 0; i < all.count; i++) {
        const cell *one = &all.items[i];
        if (sweep && strcmp(one->sweep, sweep) != 0) continue;
        size_t at = 0;
        while (at < datasets.count && strcmp(datasets.items[at].items[0].dataset, one->dataset) != 0) at++;
        if (at == datasets.count) APPEND(datasets, (cells){0});
        APPEND(datasets.items[at], *one);
    }
    for (size_t i = 0; i < datasets.count; i++)
        sort_items(datasets.items[i].items, datasets.items[i].count, sizeof(cell), by_size);
    return datasets;
}

void free_blocks(blocks *datasets) {
    for (size_t i = 0; i < datasets->count; i++) free(datasets->items[i].items);
    free(datasets->items);
    *datasets = (blocks){0};
}

words codecs_in(blocks datasets) {
    words codecs = {0};
    for (size_t i = 0; i < datasets.count; i++)
        for (size_t j = 0; j < datasets.items[i].count; j++)
            if (!has_word(codecs, datasets.items[i].items[j].codec))
                APPEND(codecs, datasets.items[i].items[j].codec);
    return codecs;
}

cells ok_cells(cells block) {
    while (block.count > 0 && !is_ok(&block.items[block.count - 1])) block.count--;
    return block;
}

bool any_has_speed(cells block, activity way) {
    for (size_t i = 0; i < block.count; i++)
        if (has_speed(&block.items[i], way)) return true;
    return false;
}
