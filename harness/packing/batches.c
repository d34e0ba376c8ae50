#include "harness/packing/batches.h"

#include <stdlib.h>

#include "common/memory.h"

enum { BATCH_VALUES = 1 << 17, BATCH_PIECES = 1 << 13 };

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
