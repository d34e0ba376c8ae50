#include "harness/report/table_columns.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/memory.h"
#include "common/suggest.h"
#include "harness/results/wording.h"

/* ---- The entries of the columns that result files lack ---- */

static const char *spec_entry(const result *row) {
    return row->codec;
}

/* A floor of zero has no percentages. */
static const char *distance_entry(const result *row) {
    return is_ok(row) && main_floor(row->dataset) > 0 ? say("%.4f", percent_over_floor(row)) : "";
}

/* ---- Numbers for a reader ----
 *
 * These functions get a result and its plain entry, which is not empty. */

static const char *as_bits(const result *row, const char *entry) {
    (void)entry; /* has too few digits for the smallest sizes */
    return short_bits_text(bits_per_value(row));
}

static const char *as_distance(const result *row, const char *entry) {
    (void)entry;
    return distance_text(row);
}

static const char *as_spread(const result *row, const char *entry) {
    (void)row;
    return spread_text((speed){.spread = strtod(entry, NULL)});
}

static const char *as_size(const result *row, const char *entry) {
    (void)row;
    return size_text(strtod(entry, NULL));
}

/* ---- Styles ---- */

typedef struct column_style {
    const char *name;       /* of one column; "_ns" stands for all the columns that end so */
    const char *short_name; /* which --columns also accepts, or NULL */
    const char *heading;    /* for an ending, the words that take its place */
    const char *(*round)(const result *row, const char *entry); /* NULL for the usual digits */
    const char *(*entry_of)(const result *row);                 /* for a column that result files lack */
    bool is_text;                                               /* likewise */
} column_style;

/* A column takes the first style that matches, and the last style matches all. */
static const column_style styles[] = {
    {"spec", .heading = "spec", .entry_of = spec_entry, .is_text = true},
    {"vs_floor_percent", "vs_floor", "vs floor", .round = as_distance, .entry_of = distance_entry},
    {"bits_per_int", "bits", "bits per value", .round = as_bits},
    {"count", .heading = "values"},
    {"isa", .heading = "instruction set"},
    {"cpu", .heading = "CPU"},
    {"_mints", .heading = " M/s"},
    {"_spread", .heading = " spread", .round = as_spread},
    {"_memory", .heading = " memory", .round = as_size},
    {"", .heading = ""},
};

static bool is_ending(const column_style *style) {
    return style->name[0] == '_' || style->name[0] == '\0';
}

/* "stored_bytes" becomes "stored bytes", and "decode_mints" becomes "decode M/s". */
static const char *heading_for(const char *name, const column_style *style) {
    char *start = format_text("%.*s", (int)(strlen(name) - strlen(style->name)), name);
    for (char *at = start; (at = strchr(at, '_'));) *at = ' ';
    const char *heading = say("%s%s", start, style->heading);
    free(start);
    return heading;
}

static table_column column_from(const result_column *source) {
    const column_style *style = styles;
    while (is_ending(style) ? !ends_with(source->name, style->name) : strcmp(source->name, style->name) != 0)
        style++;
    return (table_column){source->name, heading_for(source->name, style), is_numeric(source), source, style};
}

const char *table_entry(const table_column *column, const result *row, words names, table_format format) {
    entry_buffer buffer;
    const char *entry =
        column->source ? say("%s", entry_text(row, column->source, &buffer)) : column->style->entry_of(row);
    if (strcmp(column->name, "codec") == 0) return name_or_spec(names, entry);
    if (strcmp(column->name, "dataset") == 0 && words_for(names, entry)) return words_for(names, entry);
    if (!*entry || !column->is_numeric || format == TABLE_CSV) return entry;
    if (column->style->round) return column->style->round(row, entry);
    return strchr(entry, '.') ? number_text(strtod(entry, NULL)) : exactly(strtoull(entry, NULL, 10));
}

/* ---- Choosing ---- */

static const char *timing_column_name(operation_id id) {
    return say("%s_%s", operations[id].name, is_query(id) ? "ns" : "mints");
}

/* Every name that --columns accepts, and the column that it stands for. */
typedef struct {
    words names;
    table_columns columns; /* one for each name */
} column_catalogue;

static void add_to_catalogue(column_catalogue *catalogue, const char *name, table_column column) {
    APPEND(catalogue->names, name);
    APPEND(catalogue->columns, column);
}

/* The short name of a timing's column is the name of its operation, such as "decode" or "seek". */
static column_catalogue list_columns(void) {
    column_catalogue catalogue = {0};
    for (operation_id id = 0; id < operation_count; id++)
        add_to_catalogue(&catalogue, operations[id].name, column_from(column_named(timing_column_name(id))));
    for (const column_style *style = styles; !is_ending(style); style++) {
        table_column column = style->entry_of
                                  ? (table_column){style->name, style->heading, !style->is_text, NULL, style}
                                  : column_from(column_named(style->name));
        if (style->short_name) add_to_catalogue(&catalogue, style->short_name, column);
        if (style->entry_of) add_to_catalogue(&catalogue, style->name, column);
    }
    for (size_t i = 0; column_at(i); i++)
        add_to_catalogue(&catalogue, column_at(i)->name, column_from(column_at(i)));
    return catalogue;
}

static const char *name_in_catalogue(const void *catalogue, size_t index) {
    words names = ((const column_catalogue *)catalogue)->names;
    return index < names.count ? names.items[index] : NULL;
}

static bool has_column(table_columns columns, const char *name) {
    for (size_t i = 0; i < columns.count; i++)
        if (strcmp(columns.items[i].name, name) == 0) return true;
    return false;
}

static const char *without_outer_spaces(const char *text, size_t length) {
    for (; length > 0 && text[0] == ' '; length--) text++;
    while (length > 0 && text[length - 1] == ' ') length--;
    return keep_text(text, length);
}

/* Adds the column that one item of --columns asks for: "NAME" or "NAME=HEADING". */
static bool add_column(table_columns *columns, const column_catalogue *catalogue, const char *item) {
    const char *name = without_outer_spaces(item, strcspn(item, "=")), *equals = strchr(item, '=');
    size_t length = strlen(name), index;
    if (length == 0 || !find_name("column", name, length, name_in_catalogue, catalogue, &index))
        return fail("--columns takes codec, spec, bytes, bits, vs_floor, ratio, encode, decode, a query such "
                    "as seek, or a column of results.csv: %s",
                    length == 0 ? "one name is empty" : failure());
    table_column column = catalogue->columns.items[index];
    if (has_column(*columns, column.name)) return fail("--columns names the column %s twice", column.name);
    if (equals) column.heading = without_outer_spaces(equals + 1, strlen(equals + 1));
    if (!*column.heading || strcmp(printable(column.heading), column.heading) != 0)
        return fail("--columns needs a heading in one line of UTF-8 after '%s='", name);
    APPEND(*columns, column);
    return true;
}

bool parse_table_columns(const char *names, table_columns *columns) {
    *columns = (table_columns){0};
    column_catalogue catalogue = list_columns();
    bool ok = true;
    for (const char *name = names; ok && name;) {
        size_t length = strcspn(name, ",");
        ok = add_column(columns, &catalogue, keep_text(name, length));
        name = name[length] ? name + length + 1 : NULL;
    }
    free(catalogue.names.items);
    free(catalogue.columns.items);
    if (!ok || has_column(*columns, "codec") || has_column(*columns, "spec")) return ok;
    free(columns->items);
    return parse_table_columns(say("codec,%s", names), columns);
}

/* A post needs few columns. A spreadsheet also needs the status and the spreads, to judge the numbers by. */
table_columns default_table_columns(table_format format) {
    const char *names = format == TABLE_CSV ? "codec,spec,status,bytes,bits,vs_floor,ratio"
                                            : "codec,bytes,bits,vs_floor,ratio";
    for (operation_id id = 0; id < operation_count; id++) {
        names = append_item(names, ",", operations[id].name);
        if (format == TABLE_CSV) names = say("%s,%s_spread", names, operations[id].name);
    }
    table_columns columns;
    bool ok = parse_table_columns(names, &columns);
    assert(ok);
    (void)ok;
    return columns;
}
