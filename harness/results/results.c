#include "harness/results/results.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"

const char *const status_names[CELL_STATUSES + 1] = {"ok",      "unsupported", "wrong",
                                                     "crashed", "timeout",     NULL};

#define TEXTS_OF(one)                                                                                  \
    {                                                                                                  \
        &(one)->dataset, &(one)->codec, &(one)->reason, &(one)->isa, &(one)->family, &(one)->checksum, \
            &(one)->sweep, &(one)->cpu, &(one)->commit                                                 \
    }

cell blank_cell(void) {
    cell one = {0};
    char **texts[] = TEXTS_OF(&one);
    for (size_t i = 0; i < COUNT_OF(texts); i++) *texts[i] = allocate(1, 1);
    return one;
}

void free_cell(cell *one) {
    char **texts[] = TEXTS_OF(one);
    for (size_t i = 0; i < COUNT_OF(texts); i++) free(*texts[i]);
}

cell *find_cell(cells all, const char *dataset, const char *codec) {
    for (size_t i = 0; i < all.count; i++)
        if (strcmp(all.items[i].codec, codec) == 0 && strcmp(all.items[i].dataset, dataset) == 0)
            return &all.items[i];
    return NULL;
}

void free_cells(cells *all) {
    for (size_t i = 0; i < all->count; i++) free_cell(&all->items[i]);
    free(all->items);
    *all = (cells){0};
}

int by_size(const void *left, const void *right) {
    const cell *a = left, *b = right;
    if (a->status != b->status) return a->status < b->status ? -1 : 1;
    if (is_ok(a) && a->bytes != b->bytes) return a->bytes < b->bytes ? -1 : 1;
    return strcmp(a->codec, b->codec);
}
