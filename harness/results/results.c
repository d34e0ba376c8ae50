#include "harness/results/results.h"

#include <stdlib.h>
#include <string.h>

const char *const status_names[CELL_STATUSES + 1] = {"ok",      "unsupported", "wrong",
                                                     "crashed", "timeout",     NULL};

void free_cell(cell *one) {
    char *texts[] = {one->dataset, one->codec, one->reason, one->isa, one->family, one->checksum};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) free(texts[i]);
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
