#include "datasets/read.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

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

static bool read_source(void *context, source *in, const char *member) {
    (void)member;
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

typedef struct {
    const char *path;
    int descriptor;
} file;

static bool fill_from_file(void *state, uint8_t *to, size_t room, size_t *got) {
    const file *from = state;
    ssize_t size = read(from->descriptor, to, room);
    if (size < 0) return fail("%s: %s", from->path, strerror(errno));
    *got = (size_t)size;
    return true;
}

static bool read_file(reading *state, file from) {
    if (from.descriptor < 0) return fail("%s: %s", from.path, strerror(errno));
    source in = source_open(from.path, fill_from_file, &from);
    bool ok = read_source(state, &in, NULL);
    source_close(&in);
    close(from.descriptor);
    return ok;
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

static bool read_path(reading *state, const char *path, unsigned depth) {
    struct stat status;
    if (stat(path, &status) != 0) return fail("%s: %s", path, strerror(errno));
    if (!S_ISDIR(status.st_mode)) {
        if (depth > 0 && !S_ISREG(status.st_mode)) return fail("%s: not a regular file; move it away", path);
        return read_file(state, (file){path, open(path, O_RDONLY)});
    }
    if (depth == MAX_FOLDER_DEPTH)
        return fail("%s: more than %d folders deep; is there a loop of links?", path, MAX_FOLDER_DEPTH);

    struct dirent **entries;
    int count = scandir(path, &entries, is_visible, alphasort);
    if (count < 0) return fail("%s: %s", path, strerror(errno));
    bool ok = true;
    for (int i = 0; i < count; i++) {
        char *inner =
            format_text("%s%s%s", path, path[strlen(path) - 1] == '/' ? "" : "/", entries[i]->d_name);
        ok = ok && read_path(state, inner, depth + 1);
        free(inner);
        free(entries[i]);
    }
    free(entries);
    return ok;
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
    bool ok = read_path(&state, path, 0);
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
