#include "harness/results/results.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "datasets/generators.h"

const char *const status_names[CELL_STATUSES + 1] = {"ok",      "unsupported", "wrong",
                                                     "crashed", "timeout",     NULL};

static const size_t texts[] = {offsetof(cell, dataset), offsetof(cell, codec),   offsetof(cell, reason),
                               offsetof(cell, isa),     offsetof(cell, family),  offsetof(cell, checksum),
                               offsetof(cell, sweep),   offsetof(cell, cpu),     offsetof(cell, commit),
                               offsetof(cell, timing),  offsetof(cell, library), offsetof(cell, assumptions),
                               offsetof(cell, findings)};

static char **text_at(cell *one, size_t index) {
    return (void *)((char *)one + texts[index]);
}

cell blank_cell(void) {
    cell one = {0};
    for (size_t i = 0; i < COUNT_OF(texts); i++) *text_at(&one, i) = allocate(1, 1);
    return one;
}

void free_cell(cell *one) {
    for (size_t i = 0; i < COUNT_OF(texts); i++) free(*text_at(one, i));
}

cell *find_cell(cells all, const char *name, const char *codec) {
    for (size_t i = 0; i < all.count; i++)
        if (strcmp(all.items[i].codec, codec) == 0 && strcmp(all.items[i].dataset, name) == 0)
            return &all.items[i];
    return NULL;
}

void free_cells(cells *all) {
    for (size_t i = 0; i < all->count; i++) free_cell(&all->items[i]);
    free(all->items);
    *all = (cells){0};
}

bool is_generated(const cell *one) {
    for (size_t i = 0; generator_at(i); i++)
        if (bf_spec_has_name(one->dataset, generator_at(i)->name)) return true;
    return false;
}

int by_size(const void *left, const void *right) {
    const cell *a = left, *b = right;
    if (a->status != b->status) return a->status < b->status ? -1 : 1;
    if (is_ok(a) && a->bytes != b->bytes) return a->bytes < b->bytes ? -1 : 1;
    return strcmp(a->codec, b->codec);
}
