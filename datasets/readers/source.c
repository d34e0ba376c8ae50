#include "datasets/readers/source.h"

#include <stdlib.h>

#include "common/memory.h"

/* Small enough to be still in the cache when it is parsed. */
enum { ONE_FILL = 1 << 17 };

source source_open(const char *name, source_filler *fill, void *state) {
    uint8_t *buffer = malloc(SOURCE_WINDOW + SOURCE_SLACK);
    if (!buffer) out_of_memory();
    memset(buffer, 0, SOURCE_SLACK);
    return (source){
        .name = name, .fill = fill, .state = state, .buffer = buffer, .at = buffer, .end = buffer};
}

void source_close(source *in) {
    free(in->buffer);
}

bool source_want(source *in, size_t size) {
    size_t held = available(in);
    if (in->broken || held >= size || in->ended) return !in->broken;
    memmove(in->buffer, in->at, held);
    while (held < size && !in->ended && !in->broken) {
        size_t got = 0;
        in->broken = !in->fill(in->state, in->buffer + held, ONE_FILL, &got);
        in->ended = got == 0;
        held += got;
        in->filled += got;
        if (in->filled > MAX_UNPACKED_BYTES)
            in->broken =
                !fail("%s: longer than the limit of %s bytes", in->name, grouped(MAX_UNPACKED_BYTES).text);
    }
    in->at = in->buffer;
    in->end = in->buffer + held;
    memset(in->buffer + held, 0, SOURCE_SLACK);
    return !in->broken;
}

bool source_drain(source *in) {
    for (uint64_t start = in->filled; !in->ended && in->filled - start < MAX_BYTES_WITHOUT_VALUE;) {
        in->at = in->end;
        if (!source_want(in, 1)) return false;
    }
    return !in->broken;
}
