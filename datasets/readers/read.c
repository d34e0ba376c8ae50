#include "datasets/readers/read.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/memory.h"
#include "datasets/readers/encoding.h"
#include "datasets/readers/unpack.h"

/* A file, and the lists that it gave. */
typedef struct {
    char *name;
    size_t first_list, end_list;
} origin;

typedef struct {
    reading state;
    const read_options *options;
    const file_format *format; /* of the file in hand */
    struct {
        origin *items;
        size_t count;
    } origins;
    unsigned depth;
    const char *packing, *encoding; /* the first of each that was met */
    phrase how;                     /* of the first file with values */
    bool forms_differ;
} gathering;

static bool read_in_format(void *context, source *in) {
    gathering *all = context;
    return all->format->read(&all->state, in);
}

static bool read_unpacked(gathering *all, source *in) {
    reading *state = &all->state;
    all->format = all->options->format ? all->options->format : detect_format(in);
    if (!all->format) return false;
    if (state->column && !all->format->is_text)
        return fail("%s: --column is for tables, and this is read as %s", in->name, all->format->name);
    if (all->origins.count == MAX_FILES)
        return fail("%s: more than the limit of %s files", in->name, grouped(MAX_FILES).text);
    if (all->format->is_text && !all->encoding) all->encoding = wide_encoding_of(in);

    size_t first_list = state->into.data.list_count, first_value = state->into.data.count;
    if (!(all->format->is_text ? read_as_utf8(in, read_in_format, all) : read_in_format(all, in)))
        return false;
    APPEND(all->origins, (origin){format_text("%s", in->name), first_list, state->into.data.list_count});
    if (first_value == 0) all->how = state->how;
    all->forms_differ |= state->into.data.count > first_value && strcmp(all->how.text, state->how.text) != 0;
    return true;
}

static bool read_source(void *context, source *in) {
    gathering *all = context;
    if (!source_want(in, PACKING_HEAD)) return false;
    const packing *packed = packing_of(in);
    if (!packed) return read_unpacked(all, in);
    if (all->depth == MAX_ARCHIVE_DEPTH)
        return fail("%s: packed more than %d levels deep, which is the limit; unpack it first", in->name,
                    MAX_ARCHIVE_DEPTH);
    if (!all->packing) all->packing = packed->name;
    all->depth++;
    bool ok = packed->unpack(in, read_source, all);
    all->depth--;
    return ok;
}

static bool read_one_file(void *all, const char *path) {
    return read_file(path, read_source, all);
}

static int by_name(const void *left, const void *right) {
    const origin *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->first_list > b->first_list) - (a->first_list < b->first_list);
}

/* An archive gives its files in the order they were packed. */
static void put_in_name_order(gathering *all, dataset *data) {
    sort_items(all->origins.items, all->origins.count, sizeof(origin), by_name);
    size_t *order = allocate(data->list_count, sizeof *order), placed = 0;
    bool moved = false;
    for (size_t i = 0; i < all->origins.count; i++) {
        for (size_t list = all->origins.items[i].first_list; list < all->origins.items[i].end_list; list++) {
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

static phrase if_any(size_t count, const char *before, const char *noun) {
    return count ? say("%s%s", before, counted(count, noun).text) : (phrase){""};
}

static phrase if_named(const char *name) {
    return name ? say("%s, ", name) : (phrase){""};
}

static char *describe(const gathering *all, size_t unsorted) {
    phrase files =
        all->origins.count > 1 ? say("%s, ", counted(all->origins.count, "file").text) : (phrase){""};
    return format_text("%s%s%s%s%s%s%s%s", if_named(all->packing).text, files.text,
                       if_named(all->encoding).text, all->how.text,
                       all->forms_differ ? " and other forms" : "",
                       if_any(all->state.lines_passed, "; passed over ", "line").text,
                       if_any(all->state.cells_passed, "; passed over ", "empty cell").text,
                       if_any(unsorted, "; sorted ", "list").text);
}

static gathering start_gathering(const read_options *options) {
    return (gathering){.state = {.into = collector_start(options->width),
                                 .column = options->column,
                                 .told = options->format != NULL},
                       .options = options};
}

static bool finish_gathering(gathering *all, bool ok, const char *name, dataset *data,
                             read_account *account) {
    *data = collector_finish(&all->state.into);
    if (ok && data->count == 0)
        ok = fail("%s: no integers were found; it is empty, or needs --format or --column", name);
    if (ok) {
        put_in_name_order(all, data);
        *account = (read_account){.unsorted_lists = dataset_sort(data)};
        account->how = describe(all, account->unsorted_lists);
        if (all->state.lines_passed || all->state.cells_passed)
            APPEND(account->warnings, format_text("The file was read as: %s.", account->how));
    } else {
        dataset_free(data);
    }
    for (size_t i = 0; i < all->origins.count; i++) free(all->origins.items[i].name);
    free(all->origins.items);
    return ok;
}

void free_account(read_account *account) {
    for (size_t i = 0; i < account->warnings.count; i++) free(account->warnings.items[i]);
    free(account->warnings.items);
    free(account->how);
}

bool read_dataset(const char *path, const read_options *options, dataset *data, read_account *account) {
    gathering all = start_gathering(options);
    bool is_stdin = strcmp(path, "-") == 0,
         ok = is_stdin ? read_one_file(&all, path) : each_file(path, read_one_file, &all);
    return finish_gathering(&all, ok, is_stdin ? "stdin" : path, data, account);
}

bool read_dataset_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       dataset *data, read_account *account) {
    gathering all = start_gathering(options);
    return finish_gathering(&all, read_memory(name, bytes, size, read_source, &all), name, data, account);
}
