#include "harness/results/read.h"

#include <csv.h>
#include <jansson.h>
#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"
#include "datasets/readers/stream/source.h"
#include "harness/results/upgrade.h"

enum { MOST_FIELDS = 256, MOST_ROWS = 1 << 20, LONGEST_FILE = 1 << 28 };

/* Checks a row that has been read, and adds it to the set. */
static bool accept_row(result_set *set, row_draft *draft, bool has_bytes) {
    const result *row = &draft->measured;
    if (set->count == MOST_ROWS)
        return fail("the file has more than the limit of %s", counted(MOST_ROWS, "row"));
    if (!*row->dataset->name || !*row->codec) return fail("a row needs a dataset and a codec");
    if (is_ok(row) && !has_bytes) return fail("a row that is ok needs its bytes");
    upgrade_row(draft);
    return put_result(set, row) || fail("%s on %s has two rows; remove one", row->codec, row->dataset->name);
}

/* ---- CSV ---- */

typedef struct {
    result_set *set;
    const result_column *columns[MOST_FIELDS]; /* the column of each field, or NULL if it is unknown */
    size_t header_fields;                      /* 0 until the header has been found */
    size_t field, row;                         /* how many of each are complete */
    row_draft draft;
    bool has_text, has_bytes; /* in the current row */
    bool failed;
} csv_reader;

static bool header_has(const csv_reader *reader, const char *name) {
    for (size_t i = 0; i < MIN(reader->field, MOST_FIELDS); i++)
        if (reader->columns[i] == column_named(name)) return true;
    return false;
}

/* A leading apostrophe only protects a text from spreadsheets (see write.c), and is removed here. */
static void on_csv_field(void *bytes, size_t size, void *context) {
    csv_reader *reader = context;
    size_t field = reader->field++;
    if (reader->failed || field >= MOST_FIELDS) return;
    const char *text = size > 0 ? bytes : "";
    if (reader->header_fields == 0) {
        reader->columns[field] = column_named(text);
    } else if (size > 0 && reader->columns[field]) {
        reader->failed = !set_entry(&reader->draft, reader->columns[field], text + (text[0] == '\''));
        reader->has_bytes |= strcmp(reader->columns[field]->name, "bytes") == 0;
    }
    reader->has_text |= size > 0;
}

/* Skips the rows above the header, such as a title, and rows without any text. */
static void on_csv_row(int terminator, void *context) {
    (void)terminator;
    csv_reader *reader = context;
    if (reader->failed) return;
    if (reader->header_fields == 0) {
        if (header_has(reader, "dataset") && header_has(reader, "codec") && header_has(reader, "bytes"))
            reader->header_fields = reader->field;
    } else if (reader->has_text && reader->field != reader->header_fields) {
        reader->failed = !fail("%zu fields where the header has %zu; is the file cut short?", reader->field,
                               reader->header_fields);
    } else if (reader->has_text) {
        reader->failed = !accept_row(reader->set, &reader->draft, reader->has_bytes);
    }
    reader->row += !reader->failed;
    reader->field = 0;
    reader->has_text = reader->has_bytes = false;
    clear_row(&reader->draft);
}

/* Returns the delimiter that follows "dataset" in the header, since a spreadsheet may save with another. */
static unsigned char find_delimiter(const source *in) {
    const char *name = strcasestr((const char *)in->at, "dataset");
    const char *after = name ? strpbrk(name, ",;\t\n") : NULL;
    return after && *after != '\n' ? (unsigned char)*after : ',';
}

static bool read_csv(result_set *set, source *in) {
    csv_reader reader = {.set = set};
    clear_row(&reader.draft);
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_APPEND_NULL);
    csv_set_delim(&parser, find_delimiter(in));
    bool parsed = true;
    while (parsed && !reader.failed && in->filled < LONGEST_FILE && source_want(in, 1) && available(in) > 0) {
        parsed =
            csv_parse(&parser, in->at, available(in), on_csv_field, on_csv_row, &reader) == available(in);
        in->at = in->end;
    }
    parsed = parsed && (!in->ended || csv_fini(&parser, on_csv_field, on_csv_row, &reader) == 0);
    csv_free(&parser);

    if (in->broken) return false;
    if (reader.failed) return fail("%s, row %zu: %s", in->name, reader.row + 1, failure());
    if (!parsed)
        return fail("%s, row %zu: a quote is out of place or never closed", in->name, reader.row + 1);
    if (!in->ended)
        return fail("%s: the file is longer than the limit of %s", in->name, counted(LONGEST_FILE, "byte"));
    return reader.header_fields > 0 ||
           fail("%s: this is not a result file: no header has the columns dataset, codec and bytes",
                in->name);
}

/* ---- JSON ---- */

/* Gives jansson the next bytes. SIZE_MAX tells jansson that reading failed. */
static size_t feed_json(void *buffer, size_t capacity, void *context) {
    source *in = context;
    if (in->filled >= LONGEST_FILE || !source_want(in, 1)) return SIZE_MAX;
    size_t size = MIN(capacity, available(in));
    memcpy(buffer, in->at, size);
    in->at += size;
    return size;
}

static bool read_json_entry(row_draft *draft, const result_column *column, const json_t *entry) {
    if (json_string_length(entry) > 0) return set_entry(draft, column, json_string_value(entry));
    if (!json_is_number(entry)) return true;
    entry_buffer number;
    snprintf(number.text, sizeof number.text, "%.17g", json_number_value(entry));
    return set_entry(draft, column, number.text);
}

static bool read_json_row(result_set *set, const json_t *object) {
    row_draft draft;
    clear_row(&draft);
    const result_column *column;
    for (size_t i = 0; (column = column_at(i)); i++)
        if (!read_json_entry(&draft, column, json_object_get(object, column->name))) return false;
    return accept_row(set, &draft, json_is_number(json_object_get(object, "bytes")));
}

static bool read_json(result_set *set, source *in) {
    json_error_t error;
    json_t *root = json_load_callback(feed_json, in, 0, &error);
    if (!root) return !in->broken && fail("%s:%d: damaged JSON: %s", in->name, error.line, error.text);
    const json_t *rows = json_object_get(root, "results");
    bool ok =
        json_is_array(rows) || fail("%s: this is not a result file: it has no array of results", in->name);
    for (size_t i = 0; ok && i < json_array_size(rows); i++)
        ok = read_json_row(set, json_array_get(rows, i)) ||
             fail("%s, result %zu: %s", in->name, i + 1, failure());
    json_decref(root);
    return ok;
}

static bool read_csv_or_json(void *set, source *in) {
    return in->at[strspn((const char *)in->at, " \t\r\n")] == '{' ? read_json(set, in) : read_csv(set, in);
}

bool read_results(void *set, source *in) {
    return read_as_utf8(in, read_csv_or_json, set);
}
