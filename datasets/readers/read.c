#include "datasets/readers/read.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/memory.h"
#include "datasets/readers/foreign.h"
#include "datasets/readers/stream/source.h"
#include "datasets/readers/stream/unpack.h"

/* A file, and the lists that it gave. */
typedef struct {
    char *name;
    size_t first_list, end_list;
} origin;

typedef struct {
    read_state state;
    const read_options *options;
    const char *name;          /* of the whole input */
    const file_format *format; /* of the file in hand */
    struct {
        origin *items;
        size_t count;
    } origins;
    unsigned depth;
    const char *packing, *encoding; /* the first of each that was met */
    const char *description;        /* of the first file with values */
    bool forms_differ;
} gathering;

static bool read_in_format(void *context, source *in) {
    gathering *all = context;
    return all->format->read(&all->state, in);
}

/* Counts a file that gave no list. If that file is the whole input, the final error says so instead. */
static void pass_empty_file(gathering *all, const source *in) {
    if (strcmp(in->name, all->name) != 0)
        note_skipped(&all->state.account, SKIPPED_EMPTY_FILE, in->name, 0, NULL, 0);
}

static bool read_unpacked(gathering *all, source *in) {
    read_state *state = &all->state;
    all->format = all->options->format ? all->options->format : detect_format(in);
    if (!all->format) return false;
    if ((state->column || state->group_by) && !all->format->is_text)
        return fail("%s: --column and --group-by are for tables, and this is read as %s", in->name,
                    all->format->name);
    if (all->origins.count == MAX_FILES)
        return fail("%s: more than the limit of %s files", in->name, grouped(MAX_FILES));
    if (all->format->is_text && !all->encoding) all->encoding = wide_encoding_of(in);

    size_t first_list = state->sink.data.list_count, first_value = state->sink.data.count;
    if (!(all->format->is_text ? read_as_utf8(in, read_in_format, all) : read_in_format(all, in)))
        return false;
    APPEND(all->origins, (origin){format_text("%s", in->name), first_list, state->sink.data.list_count});
    if (state->sink.data.list_count == first_list) pass_empty_file(all, in);
    if (first_value == 0) all->description = state->description;
    if (!state->account.first_values || !*state->account.first_values)
        state->account.first_values = first_values(&state->sink);
    all->forms_differ |=
        state->sink.data.count > first_value && strcmp(all->description, state->description) != 0;
    return true;
}

static void pass_link(void *context, const char *archive, const char *path) {
    char *name = format_text("%s/%s", archive, path);
    make_printable(name);
    note_skipped(&((gathering *)context)->state.account, SKIPPED_LINK, name, 0, NULL, 0);
    free(name);
}

/* Whether --format or the name says that these are raw values, which may start with any bytes. */
static bool is_said_to_be_raw(const gathering *all, const source *in) {
    const file_format *format = all->options->format ? all->options->format : format_by_ending(in->name);
    return format && !format->is_text && unpacked_name_length(in->name) == strlen(in->name);
}

static bool read_source(void *context, source *in) {
    gathering *all = context;
    if (!source_want(in, PACKING_HEAD)) return false;
    const foreign_format *foreign = has_binary_bytes(in) ? foreign_format_of(in) : NULL;
    if (foreign && !is_said_to_be_raw(all, in)) return refuse_foreign(foreign, in->name, in->path);
    if (foreign && !format_by_ending(in->name))
        add_warning(&all->state.account,
                    "%s: it was read as raw values, but starts as %s does; without --format, you are "
                    "told how to export that",
                    in->name, foreign_name(foreign));
    const packing *packed = packing_of(in);
    if (!packed || (is_said_to_be_raw(all, in) && !starts_to_unpack(packed, in)))
        return read_unpacked(all, in);
    if (all->depth == MAX_ARCHIVE_DEPTH)
        return fail("%s: packed more than %d levels deep, which is the limit; unpack it first", in->name,
                    MAX_ARCHIVE_DEPTH);
    if (!all->packing) all->packing = packed->name;
    size_t files_before = all->origins.count;
    all->depth++;
    bool ok = packed->unpack(in, (content_reader){read_source, pass_link, all});
    all->depth--;
    if (ok && all->origins.count == files_before) pass_empty_file(all, in);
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

static const char *if_any(size_t count, const char *before, const char *noun) {
    return count ? say("%s%s", before, counted(count, noun)) : "";
}

static const char *if_named(const char *name) {
    return name ? say("%s, ", name) : "";
}

static char *describe(const gathering *all) {
    const collector *sink = &all->state.sink;
    const char *files = all->origins.count > 1 ? say("%s, ", counted(all->origins.count, "file")) : "";
    return format_text(
        "%s%s%s%s%s%s%s%s", if_named(all->packing), files, if_named(all->encoding), all->description,
        sink->times ? say(" in %s since 1970", time_unit_name(sink->time_digits)) : "",
        all->forms_differ ? " and other forms" : "", if_any(sink->ranges, "; expanded ", "range"),
        if_any(all->state.account.unsorted_lists, "; sorted ", "list"));
}

static void complete_account(gathering *all) {
    read_account *account = &all->state.account;
    const collector *sink = &all->state.sink;
    account->description = describe(all);
    account->spellings |=
        sink->spellings | (sink->ranges ? SPELT_RANGE : 0) | (sink->address_blocks ? SPELT_ADDRESS_BLOCK : 0);
    account->holds_times = sink->times > 0;
    account->time_digits = sink->time_digits;
    if (all->origins.count > 1)
        note_left_behind(account, LEFT_FILE_NAMES,
                         say("the names of %s", counted(all->origins.count, "file")));
}

/* An input without values is usually a mistake, or the output of a command that failed. It is accepted only
 * where the format states each empty list, and no text was passed over as a title. */
static bool accept_no_values(const gathering *all, const dataset *data) {
    const read_account *account = &all->state.account;
    if (data->list_count > 0 && all->options->allows_no_values && !account->skipped[SKIPPED_TITLE] &&
        (all->format->read == read_lists || is_own_format(all->format)))
        return true;
    const char *content = data->list_count > 1 ? counted(data->list_count, "empty list") : "",
               *skipped = describe_skipped(account);
    if (*skipped) content = append_item(content, ", ", skipped);
    return fail("%s: no integers were found; it is empty%s%s", all->name, *content ? ", but for " : "",
                content);
}

static gathering start_gathering(const char *name, const read_options *options) {
    gathering all = {.state = {.sink = collector_start(options->width),
                               .column = options->column,
                               .group_by = options->group_by,
                               .told = options->format != NULL,
                               .description = ""},
                     .options = options,
                     .name = name,
                     .description = ""};
    all.state.sink.keeps_signed = options->keeps_signed;
    return all;
}

static bool finish_gathering(gathering *all, bool ok, dataset *data, read_account *account) {
    const char *name = all->name;
    const collector *sink = &all->state.sink;
    ok = ok && (check_times_are_unmixed(sink) || fail("%s: %s", name, failure()));
    if (ok && sink->address_blocks)
        add_warning(&all->state.account,
                    "%s: of %s such as 192.0.2.0/24, only the first address was read; to be rid of this, cut "
                    "each at its /",
                    name, counted(sink->address_blocks, "address block"));
    if (!ok) all->state.sink.data.count = 0;
    *data = collector_finish(&all->state.sink);
    if (ok && data->count == 0) ok = accept_no_values(all, data);
    if (ok) {
        put_in_name_order(all, data);
        all->state.account.unsorted_lists = dataset_sort(data);
        complete_account(all);
    } else {
        dataset_free(data);
    }
    *account = all->state.account;
    for (size_t i = 0; i < all->origins.count; i++) free(all->origins.items[i].name);
    free(all->origins.items);
    return ok;
}

bool read_dataset(const char *path, const read_options *options, dataset *data, read_account *account) {
    bool is_stdin = strcmp(path, "-") == 0;
    gathering all = start_gathering(is_stdin ? "stdin" : path, options);
    bool ok = is_stdin ? read_one_file(&all, path) : each_file(path, read_one_file, &all);
    return finish_gathering(&all, ok, data, account);
}

bool read_dataset_from(const char *name, const void *bytes, size_t size, const read_options *options,
                       dataset *data, read_account *account) {
    gathering all = start_gathering(name, options);
    return finish_gathering(&all, read_memory(name, bytes, size, read_source, &all), data, account);
}
