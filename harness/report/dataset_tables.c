#include "harness/report/dataset_tables.h"

#include <stdlib.h>

#include "common/folders.h"
#include "common/markup.h"
#include "common/memory.h"
#include "harness/results/write.h"
#include "harness/system/files.h"
#include "harness/system/terminal.h"

static const char *const endings[TABLE_FORMATS] = {[TABLE_MARKDOWN] = "md", [TABLE_CSV] = "csv"};

/* ---- File names ---- */

typedef struct {
    key_index datasets; /* their names */
    words stems;        /* for each of `datasets`, the name of its files without the ending */
} table_names;

/* Names the files of all datasets, shown or not, so that --dataset never gives one dataset the files of
 * another. A name that is taken gets "-2", "-3" and so on. "results" counts as taken, because commands that
 * read a folder take every results.csv below it for a run. */
static table_names name_tables(const result_set *results) {
    table_names names = {.stems.items = allocate(results->count, sizeof(const char *))};
    key_index taken = {0};
    add_text_key(&taken, "results");
    for (const result *row = results->items; row < END_OF(*results); row++) {
        if (*row->dataset->sweep || !add_new_text_key(&names.datasets, row->dataset->name)) continue;
        const char *safe = safe_file_name(say(" %s", row->dataset->name));
        const char *base = *safe ? safe : "dataset", *stem = base;
        for (size_t number = 2; !add_new_text_key(&taken, stem); number++) stem = say("%s-%zu", base, number);
        names.stems.items[names.stems.count++] = stem;
    }
    free_key_index(&taken);
    return names;
}

static void free_table_names(table_names *names) {
    free_key_index(&names->datasets);
    free(names->stems.items);
}

static const char *path_of(const char *folder, const char *stem, table_format format) {
    return say("%s/tables/%s.%s", folder, stem, endings[format]);
}

void add_dataset_table_paths(words *paths, const char *folder, const result_set *results) {
    table_names names = name_tables(results);
    for (size_t i = 0; i < names.stems.count; i++)
        for (table_format format = 0; format < TABLE_FORMATS; format++)
            APPEND(*paths, path_of(folder, names.stems.items[i], format));
    free_table_names(&names);
}

/* ---- One table ---- */

typedef struct {
    const report_request *request;
    ranking ranked;
    table_format format;
    table_columns columns;
} dataset_table;

static const char *entry_at(const dataset_table *table, const result *row, size_t column) {
    return table_entry(&table->columns.items[column], row, table->request->gallery->names, table->format);
}

static bool has_entries(const table_column *column, ranking ranked) {
    for (const result *row = ranked.items; row < END_OF(ranked); row++)
        if (*table_entry(column, row, (words){0}, TABLE_CSV)) return true;
    return false;
}

/* Returns whether the name of one of the table's columns has this ending. */
static bool has_column_like(const dataset_table *table, const char *ending) {
    for (size_t i = 0; i < table->columns.count; i++)
        if (ends_with(table->columns.items[i].name, ending)) return true;
    return false;
}

static void add_order_column(dataset_table *table) {
    table_columns order = {0};
    if (parse_table_columns("codec,order", &order)) APPEND(table->columns, order.items[1]);
    free(order.items);
}

/* Leaves out the columns that the dataset has no entry in. But a CSV file has exactly the columns of
 * --columns, because a script may read them by position. The caller frees `columns.items`. */
static dataset_table plan_table(const report_request *request, ranking ranked, table_format format) {
    dataset_table table = {request, ranked, format, {0}};
    table_columns defaults = default_table_columns(format);
    table_columns wanted = request->columns.count > 0 ? request->columns : defaults;
    for (const table_column *column = wanted.items; column < END_OF(wanted); column++)
        if ((format == TABLE_CSV && request->columns.count > 0) || has_entries(column, ranked))
            APPEND(table.columns, *column);
    /* A CSV file has no caption that could warn of a lost order. */
    if (format == TABLE_CSV && request->columns.count == 0 && was_sorted(ranked.dataset))
        add_order_column(&table);
    free(defaults.items);
    return table;
}

static void write_csv_table(FILE *out, const dataset_table *table) {
    for (size_t line = 0; line <= table->ranked.count; line++) {
        for (size_t i = 0; i < table->columns.count; i++) {
            const table_column *column = &table->columns.items[i];
            const char *text = line == 0 ? column->name : entry_at(table, &table->ranked.items[line - 1], i);
            if (i > 0) fputc(',', out);
            if (column->is_numeric)
                fputs(text, out); /* so that a minus sign is not taken for the start of a formula */
            else
                write_csv_field(out, text);
        }
        fputs("\r\n", out);
    }
}

/* A result without a size says why in its first empty column of numbers. */
static void write_markdown_row(FILE *out, const dataset_table *table, const result *row) {
    const char *excuse = is_ok(row) ? "" : no_size_text(row);
    for (size_t i = 0; i < table->columns.count; i++) {
        const char *text = entry_at(table, row, i);
        if (!*text && table->columns.items[i].is_numeric) {
            text = excuse;
            excuse = "";
        }
        write_markdown_cell(out, text, is_in_bold(table->request, row));
    }
    fputs("|\n", out);
}

static void add_sentence(words *sentences, bool is_needed, const char *sentence) {
    if (is_needed && sentence && *sentence) APPEND(*sentences, sentence);
}

/* Returns what a reader needs to understand the table where it stands alone: the data, the terms in its
 * headings, and for timings the machine and any caveat. */
static const char *caption_of(const dataset_table *table) {
    ranking ranked = table->ranked;
    const dataset_record *data = ranked.dataset;
    bool has_speeds = has_column_like(table, "_mints"), has_queries = has_column_like(table, "_ns");
    bool has_timings = has_speeds || has_queries;
    words sentences = {0};
    add_sentence(&sentences, true,
                 lost_order_warning((ranking_list){&ranked, 1}, table->request->gallery->names));
    APPEND(sentences, say("Measured on %s: %s.", dataset_name(table->request->gallery->names, data),
                          dataset_text(data)));
    add_sentence(&sentences, has_column_like(table, "vs_floor_percent"),
                 say("The floor is the entropy bound%s, here %s bits per value.",
                     is_column(data) ? " for sequences" : "",
                     short_bits_text(per_value(data, main_floor(data)))));
    add_sentence(&sentences, has_column_like(table, "ratio"),
                 say("The ratio compares with %s bytes raw.", exactly(data->raw_bytes)));
    add_sentence(&sentences, has_speeds, "M/s is millions of values per second.");
    add_sentence(&sentences, has_queries, query_units_text());
    add_sentence(&sentences, has_column_like(table, "_spread"), "± is how far another run may differ.");
    add_sentence(&sentences, has_timings, sample_text(ranked));
    add_sentence(&sentences, has_timings, small_data_warning(ranked));
    add_sentence(&sentences, has_timings, origin_text((ranking_list){&ranked, 1}));
    return joined(sentences, " ");
}

static void write_markdown_table(FILE *out, const dataset_table *table) {
    const table_columns columns = table->columns;
    for (size_t i = 0; i < columns.count; i++) write_markdown_cell(out, columns.items[i].heading, false);
    fputs("|\n", out);
    for (size_t i = 0; i < columns.count; i++) fputs(columns.items[i].is_numeric ? "| ---: " : "| --- ", out);
    fputs("|\n", out);
    for (size_t i = 0; i < table->ranked.count; i++) write_markdown_row(out, table, &table->ranked.items[i]);
    fputc('\n', out);
    write_markdown_text(out, caption_of(table));
    fputc('\n', out);
}

static bool save_tables_of(const report_request *request, ranking ranked, const char *stem) {
    draft files[TABLE_FORMATS];
    for (table_format format = 0; format < TABLE_FORMATS; format++) {
        dataset_table table = plan_table(request, ranked, format);
        FILE *out = start_draft(&files[format], NULL, path_of(request->folder, stem, format));
        (format == TABLE_CSV ? write_csv_table : write_markdown_table)(out, &table);
        free(table.columns.items);
    }
    return save_drafts(files, TABLE_FORMATS);
}

/* ---- All tables ---- */

static void note_empty_columns(table_columns columns, ranking_list datasets) {
    for (const table_column *column = columns.items; column < END_OF(columns); column++) {
        bool is_filled = datasets.count == 0;
        for (size_t i = 0; i < datasets.count; i++) is_filled |= has_entries(column, datasets.items[i]);
        if (!is_filled)
            note("no result has an entry in the column %s, so the Markdown tables leave it out",
                 column->name);
    }
}

bool write_dataset_tables(const report_request *request) {
    ranking_list datasets = rankings_of_sweep(request->shown, "");
    table_names names = name_tables(request->all_results);
    note_empty_columns(request->columns, datasets);
    bool ok = make_folder(say("%s/tables", request->folder));
    for (const ranking *ranked = datasets.items; ok && ranked < END_OF(datasets); ranked++) {
        size_t number = find_text_key(&names.datasets, ranked->dataset->name);
        assert(number < names.stems.count);
        ok = save_tables_of(request, *ranked, names.stems.items[number]);
    }
    free_table_names(&names);
    free(datasets.items);
    return ok;
}
