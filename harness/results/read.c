#include "harness/results/read.h"

#include <csv.h>
#include <jansson.h>
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/stream/encoding.h"
#include "harness/results/columns.h"

enum { MOST_FIELDS = 256, MOST_CELLS = 1 << 20, LONGEST_FILE = 1 << 28 };

/* Takes the cell over, whether or not it is sound. */
static bool keep(cells *all, cell *one, bool has_bytes) {
    APPEND(*all, *one);
    *one = blank_cell();
    const cell *kept = &all->items[all->count - 1];
    if (all->count > MOST_CELLS) return fail("more than the limit of %s rows", grouped(MOST_CELLS));
    if (!*kept->dataset || !*kept->codec) return fail("a row needs a dataset and a codec");
    return !is_ok(kept) || has_bytes || fail("a row that is ok needs its bytes");
}

typedef struct {
    cells *all;
    const column *kinds[MOST_FIELDS];
    size_t columns, field, row;
    cell one;
    bool has_text, has_bytes, failed;
} csv_reading;

static bool has_column(const csv_reading *state, const char *name) {
    for (size_t i = 0; i < MIN(state->columns, MOST_FIELDS); i++)
        if (state->kinds[i] == column_named(name)) return true;
    return false;
}

static void on_field(void *bytes, size_t size, void *context) {
    csv_reading *state = context;
    size_t field = state->field++;
    if (state->failed || field >= MOST_FIELDS) return;
    char *text = format_text("%.*s", (int)size, size ? (const char *)bytes : "");
    if (state->columns == 0) {
        state->kinds[field] = column_named(text);
    } else if (size > 0 && state->kinds[field]) {
        state->failed = !set_entry(&state->one, state->kinds[field], text + (text[0] == '\''));
        state->has_bytes |= state->kinds[field] == column_named("bytes");
    }
    state->has_text |= size > 0;
    free(text);
}

/* Rows before the header, such as a title, are passed over. */
static void on_row(int terminator, void *context) {
    (void)terminator;
    csv_reading *state = context;
    if (state->failed) return;
    if (state->columns == 0) {
        state->columns = state->field;
        if (!has_column(state, "dataset") || !has_column(state, "codec") || !has_column(state, "bytes"))
            state->columns = 0;
    } else if (state->has_text) {
        state->failed = state->field != state->columns
                            ? !fail("%zu fields where the header has %zu; is the file cut short?",
                                    state->field, state->columns)
                            : !keep(state->all, &state->one, state->has_bytes);
    }
    state->row += !state->failed;
    state->field = 0;
    state->has_text = state->has_bytes = false;
}

/* The character after the header's "dataset". */
static unsigned char delimiter_of(const source *in) {
    const char *name = strcasestr((const char *)in->at, "dataset"),
               *after = name ? strpbrk(name, ",;\t\n") : NULL;
    return after && *after != '\n' ? (unsigned char)*after : ',';
}

static bool read_csv(cells *all, source *in) {
    csv_reading state = {.all = all, .one = blank_cell()};
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
    csv_set_delim(&parser, delimiter_of(in));
    bool parsed = true;
    while (parsed && !state.failed && in->filled < LONGEST_FILE && source_want(in, 1) && available(in) > 0) {
        parsed = csv_parse(&parser, in->at, available(in), on_field, on_row, &state) == available(in);
        in->at = in->end;
    }
    parsed = parsed && (!in->ended || csv_fini(&parser, on_field, on_row, &state) == 0);
    csv_free(&parser);
    free_cell(&state.one);

    if (in->broken) return false;
    if (state.failed) return fail("%s, row %zu: %s", in->name, state.row + 1, failure());
    if (!parsed) return fail("%s, row %zu: a quote is out of place or never closed", in->name, state.row + 1);
    if (!in->ended) return fail("%s: longer than the limit of %s bytes", in->name, grouped(LONGEST_FILE));
    return state.columns > 0 ||
           fail("%s: not a result file: no header has the columns dataset, codec and bytes", in->name);
}

static size_t feed_json(void *to, size_t room, void *context) {
    source *in = context;
    if (in->filled >= LONGEST_FILE || !source_want(in, 1)) return SIZE_MAX;
    size_t size = MIN(room, available(in));
    memcpy(to, in->at, size);
    in->at += size;
    return size;
}

static bool read_json_row(cells *all, const json_t *row) {
    cell one = blank_cell();
    bool ok = true;
    const column *kind;
    for (size_t i = 0; ok && (kind = column_at(i)); i++) {
        const json_t *entry = json_object_get(row, kind->name);
        if (json_is_string(entry) && json_string_length(entry) > 0)
            ok = set_entry(&one, kind, json_string_value(entry));
        if (json_is_number(entry)) ok = set_entry(&one, kind, say("%.17g", json_number_value(entry)));
    }
    ok = ok && keep(all, &one, json_is_number(json_object_get(row, "bytes")));
    free_cell(&one);
    return ok;
}

static bool read_json(cells *all, source *in) {
    json_error_t error;
    json_t *root = json_load_callback(feed_json, in, 0, &error);
    if (!root) return !in->broken && fail("%s:%d: damaged JSON: %s", in->name, error.line, error.text);
    const json_t *rows = json_object_get(root, "results");
    bool ok = json_is_array(rows) || fail("%s: not a result file: it has no array of results", in->name);
    for (size_t i = 0; ok && i < json_array_size(rows); i++)
        ok = read_json_row(all, json_array_get(rows, i)) ||
             fail("%s, result %zu: %s", in->name, i + 1, failure());
    json_decref(root);
    return ok;
}

static bool read_either(void *all, source *in) {
    return in->at[strspn((const char *)in->at, " \t\r\n")] == '{' ? read_json(all, in) : read_csv(all, in);
}

bool read_results(void *all, source *in) {
    return read_as_utf8(in, read_either, all);
}
