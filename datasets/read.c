#include "datasets/read.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/memory.h"
#include "datasets/readers/text.h"
#include "datasets/readers/unpack.h"

/* A file that gave lists. */
typedef struct {
    char *name;
    size_t first_list, end_list;
} origin;

typedef struct {
    collector into;
    struct {
        origin *items;
        size_t count;
    } origins;
    unsigned depth;
} reading;

static bool read_source(void *context, source *in) {
    reading *state = context;
    if (!source_want(in, PACKING_HEAD)) return false;
    const packing *packed = packing_of(in);
    if (packed) {
        if (state->depth == MAX_ARCHIVE_DEPTH)
            return fail("%s: packed more than %d levels deep; unpack it first", in->name, MAX_ARCHIVE_DEPTH);
        state->depth++;
        bool ok = packed->unpack(in, read_source, state);
        state->depth--;
        return ok;
    }
    size_t first_list = state->into.data.list_count;
    if (!read_text(in, &state->into)) return false;
    APPEND(state->origins, (origin){format_text("%s", in->name), first_list, state->into.data.list_count});
    return true;
}

static bool read_one_file(void *state, const char *path) {
    return read_file(path, read_source, state);
}

static int by_name(const void *left, const void *right) {
    const origin *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->first_list > b->first_list) - (a->first_list < b->first_list);
}

/* An archive gives its files in the order they were packed. */
static void put_in_name_order(reading *state, dataset *data) {
    sort_items(state->origins.items, state->origins.count, sizeof(origin), by_name);
    size_t *order = allocate(data->list_count, sizeof *order), placed = 0;
    bool moved = false;
    for (size_t i = 0; i < state->origins.count; i++) {
        for (size_t list = state->origins.items[i].first_list; list < state->origins.items[i].end_list;
             list++) {
            moved |= list != placed;
            order[placed++] = list;
        }
    }
    if (moved) {
        dataset ordered = dataset_select(data, order, data->list_count);
        dataset_free(data);
        *data = ordered;
    }
    free(order);
}

bool read_dataset(const char *path, const read_options *options, dataset *data) {
    reading state = {.into = collector_start(options->width)};
    bool ok = each_file(path, read_one_file, &state);
    *data = collector_finish(&state.into);
    if (ok && data->count == 0) ok = fail("%s: holds no integers", path);
    if (ok) {
        put_in_name_order(&state, data);
        size_t unsorted = dataset_sort(data);
        if (unsorted) note("%s: sorted %s", path, counted(unsorted, "list").text);
    } else {
        dataset_free(data);
    }
    for (size_t i = 0; i < state.origins.count; i++) free(state.origins.items[i].name);
    free(state.origins.items);
    return ok;
}
