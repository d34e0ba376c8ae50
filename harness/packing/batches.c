#include "harness/packing/batches.h"

#include <stdlib.h>

#include "common/memory.h"

enum { BATCH_VALUES = 1 << 17, BATCH_PIECES = 1 << 13 };

static piece piece_at(const batches *all, size_t list, size_t first) {
    size_t left = list < all->data->list_count ? list_length(all->data, list) - first : 0;
    return (piece){list, first, MIN(left, all->piece_length), left <= all->piece_length};
}

piece piece_after(const batches *all, piece one) {
    return one.ends_list ? piece_at(all, one.list + 1, 0) : piece_at(all, one.list, one.first + one.count);
}

batches batches_of(const dataset *data, size_t piece_length) {
    batches all = {.data = data, .piece_length = piece_length};
    for (piece one = piece_at(&all, 0, 0); one.list < data->list_count;) {
        batch some = {.start = one};
        for (; one.list < data->list_count && some.values < BATCH_VALUES && some.pieces < BATCH_PIECES;
             one = piece_after(&all, one)) {
            some.values += one.count;
            some.pieces++;
        }
        APPEND(all, some);
    }
    return all;
}

void *space_for(workspace *memory, size_t size) {
    if (memory->bytes && size <= memory->capacity) return memory->bytes;
    free(memory->bytes);
    *memory = (workspace){allocate(size + size / 8, 1), size + size / 8};
    prefer_large_pages(memory->bytes, memory->capacity);
    return memory->bytes;
}
