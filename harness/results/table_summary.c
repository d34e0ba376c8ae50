#include "harness/results/table_summary.h"

#include <stdlib.h>

#include "common/memory.h"
#include "harness/results/gain.h"
#include "harness/results/wording.h"

/* ---- The sizes ---- */

typedef enum { TODAY_AGAINST, TODAY_FILE, TODAY_IN_USE, TODAY_RAW } size_source;

/* The sizes of one column, or their sums, in bytes. */
typedef struct {
    uint64_t today, ship, smallest;
} column_sizes;

typedef struct {
    ranking ranked;
    const char *name;
    const result *format;          /* that gives the size today, or NULL */
    const result *ship, *smallest; /* both NULL if no codec shrinks the column, which then stays as it is */
    bool has_size_today;           /* a column without one is not in the total */
    column_sizes bytes;
} column_entry;

typedef struct {
    column_entry *items;
    size_t count;
    const dataset_record *first; /* of any column; what concerns the whole table is the same in all */
    words renamings;
    size_source source;
    column_sizes total;
    size_t counted_columns; /* those in the total */
    double bandwidth;       /* of the advice, or 0 if no column was timed */
    bool shows_kept, shows_formats, shows_speeds, shows_smallest; /* the optional parts of the grid */
} table_survey;

static size_source choose_source(const table_survey *table) {
    bool has_against = false, has_file = true, has_format = false;
    for (const column_entry *column = table->items; column < END_OF(*table); column++) {
        has_against |= against_result(column->ranked) != NULL;
        has_file &= has_comparable_file_size(column->ranked.dataset);
        has_format |= best_format_in_use(column->ranked) != NULL;
    }
    return has_against ? TODAY_AGAINST : has_file ? TODAY_FILE : has_format ? TODAY_IN_USE : TODAY_RAW;
}

static void find_size_today(column_entry *column, size_source source) {
    const dataset_record *data = column->ranked.dataset;
    if (source == TODAY_FILE || source == TODAY_RAW) {
        column->has_size_today = true;
        column->bytes.today = source == TODAY_FILE ? data->file_bytes : data->raw_bytes;
        return;
    }
    column->format = (source == TODAY_AGAINST ? against_result : best_format_in_use)(column->ranked);
    column->has_size_today = column->format && is_ok(column->format);
    if (column->has_size_today) column->bytes.today = column->format->bytes;
}

/* Returns the speed of the codec to ship as a multiple of the speed today, or 0 if no claim can be made. */
static double speedup_of(const column_entry *column) {
    return column->ship && column->format ? decode_speedup(column->ship, column->format) : 0;
}

static void survey_column(table_survey *table, column_entry *column, double bandwidth) {
    codec_advice advice = advice_for(column->ranked, bandwidth);
    column->ship = advice.to_ship;
    column->smallest = advice.smallest;
    if (advice.steps.count > 0) table->bandwidth = advice.bandwidth;
    free_advice(&advice);
    find_size_today(column, table->source);
    column_sizes *bytes = &column->bytes;
    bytes->ship = column->ship ? column->ship->bytes : bytes->today;
    bytes->smallest = column->smallest ? column->smallest->bytes : bytes->today;

    table->shows_kept |= column->ranked.dataset->kept_count > 0;
    table->shows_speeds |= speedup_of(column) > 0;
    table->shows_smallest |= is_notably_smaller(bytes->smallest, bytes->ship);
    if (!column->has_size_today) return;
    table->counted_columns++;
    table->total.today += bytes->today;
    table->total.ship += bytes->ship;
    table->total.smallest += bytes->smallest;
}

/* ---- The grid ---- */

void add_grid_text(text_grid *grid, const char *text) {
    APPEND(*grid, ((grid_cell){text, NAN}));
}

static void add_number(text_grid *grid, const char *text, double number) {
    APPEND(*grid, ((grid_cell){text, number}));
}

static void add_bytes(text_grid *grid, uint64_t bytes, bool is_known) {
    add_number(grid, is_known ? exactly(bytes) : "n/a", is_known ? (double)bytes : NAN);
}

static void add_grid_heading(text_grid *grid, bool is_shown, char alignment, const char *text) {
    if (!is_shown) return;
    grid->alignment = say("%s%c", grid->alignment, alignment);
    add_grid_text(grid, text);
}

static void add_headings(text_grid *grid, const table_survey *table) {
    add_grid_heading(grid, true, 'l', "column");
    add_grid_heading(grid, table->shows_kept, 'r', "order kept");
    add_grid_heading(grid, table->shows_formats, 'l', "format");
    add_grid_heading(grid, true, 'r', "bytes today");
    add_grid_heading(grid, true, 'l', "ship");
    add_grid_heading(grid, true, 'r', "bytes");
    add_grid_heading(grid, true, 'r', "saving");
    add_grid_heading(grid, table->shows_speeds, 'r', "decoding");
    add_grid_heading(grid, table->shows_smallest, 'l', "smallest");
    add_grid_heading(grid, table->shows_smallest, 'r', "bytes");
    add_grid_heading(grid, table->shows_smallest, 'r', "saving");
}

/* Adds the bytes of a codec and their saving. */
static void add_saving(text_grid *grid, const column_entry *column, uint64_t bytes) {
    uint64_t today = column->bytes.today;
    add_bytes(grid, bytes, column->ship || column->has_size_today);
    add_number(grid, column->has_size_today ? saving_text(bytes, today) : "n/a",
               1 - (double)bytes / (double)today);
}

/* A size that was measured on other values than the column's is scaled, and marked as an estimate. */
static void add_size_with_order(text_grid *grid, const dataset_record *data) {
    if (!data || data->kept_count == 0) {
        add_grid_text(grid, "");
        return;
    }
    double bytes = (double)data->kept_bytes / (double)data->kept_count * (double)data->count;
    add_number(grid, say("%s%s", data->kept_count == data->count ? "" : "about ", grouped(bytes)), bytes);
}

static const char *codec_text(const table_survey *table, const result *row, const char *if_none) {
    return row ? name_or_spec(table->renamings, row->codec) : if_none;
}

/* The total is a row without a dataset. */
static void add_row(text_grid *grid, const table_survey *table, const column_entry *column) {
    const dataset_record *data = column->ranked.dataset;
    const char *no_codec = data ? "none" : "";
    double speedup = speedup_of(column);
    add_grid_text(grid, column->name);
    if (table->shows_kept) add_size_with_order(grid, data);
    if (table->shows_formats) add_grid_text(grid, codec_text(table, column->format, no_codec));
    add_bytes(grid, column->bytes.today, column->has_size_today);
    add_grid_text(grid, codec_text(table, column->ship, no_codec));
    add_saving(grid, column, column->bytes.ship);
    if (table->shows_speeds) add_number(grid, speedup > 0 ? say("%s×", factor_text(speedup)) : "", speedup);
    if (!table->shows_smallest) return;
    add_grid_text(grid, codec_text(table, column->smallest, no_codec));
    add_saving(grid, column, column->bytes.smallest);
}

static text_grid grid_of(const table_survey *table) {
    text_grid grid = {.alignment = ""};
    add_headings(&grid, table);
    for (size_t i = 0; i < table->count; i++) add_row(&grid, table, &table->items[i]);
    add_row(&grid, table,
            &(column_entry){
                .name = "total", .has_size_today = table->counted_columns > 0, .bytes = table->total});
    return grid;
}

/* ---- The sentences ---- */

/* Returns the names of the columns that pass a test, with commas between them, or "". */
static const char *names_where(const table_survey *table, bool (*test)(const column_entry *column)) {
    words names = {0};
    for (const column_entry *column = table->items; column < END_OF(*table); column++)
        if (test(column)) APPEND(names, column->name);
    return joined(names, ", ");
}

static bool is_sorted_column(const column_entry *column) {
    return was_sorted(column->ranked.dataset);
}

static bool lacks_size_today(const column_entry *column) {
    return !column->has_size_today;
}

static bool is_best_left_alone(const column_entry *column) {
    return column->has_size_today && column->bytes.smallest >= column->bytes.today;
}

static bool has_many_lists(const column_entry *column) {
    return column->ranked.dataset->lists > 1;
}

static const char *warning_of(const table_survey *table) {
    const char *names = names_where(table, is_sorted_column), *codec = "";
    if (!*names) return NULL;
    for (const column_entry *column = table->items; column < END_OF(*table); column++)
        if (column->ranked.dataset->kept_count > 0) codec = column->ranked.dataset->kept_codec;
    return say(
        "Warning: these columns had to be sorted, so the sizes below cannot restore the table's rows: %s. "
        "%sRun again with --keep-order.",
        names, *codec ? say("“Order kept” gives their bytes in their own order, with %s. ", codec) : "");
}

static const char *source_text(const table_survey *table) {
    const result *against = NULL;
    for (size_t i = 0; !against && i < table->count; i++) against = table->items[i].format;
    switch (table->source) {
    case TODAY_AGAINST: return say("the size with %s", codec_text(table, against, ""));
    case TODAY_FILE: return "the size in the file";
    case TODAY_IN_USE: return "the size with the smallest measured format in use, which may not be yours";
    case TODAY_RAW: return "the size of a raw array";
    }
    return "";
}

/* Names the size that the total is compared with. A size that was only assumed is not called today's. */
static const char *reference_text(const table_survey *table) {
    const char *size = size_text((double)table->total.today);
    if (table->source <= TODAY_FILE) return say("today's %s", size);
    return say("the %s of %s", size, table->source == TODAY_RAW ? "raw arrays" : "the best formats in use");
}

/* Text and floats often take most of a file, whose saving is then far smaller than that of the total. */
static void add_whole_table(words *remarks, const table_survey *table) {
    uint64_t whole = 0; /* the columns differ in this if some files of a folder lack a column */
    for (const column_entry *column = table->items; column < END_OF(*table); column++)
        whole = MAX(whole, column->ranked.dataset->table_bytes);
    if (table->source != TODAY_FILE || whole <= table->total.today) return;
    uint64_t rest = whole - table->total.today, after = rest + table->total.ship;
    APPEND(*remarks, say("With the %s of its other columns, the whole table would take %s, which is %s "
                         "today's %s. The file's footer and indexes are not counted.",
                         size_text((double)rest), size_text((double)after),
                         size_comparison_text(after, whole), size_text((double)whole)));
}

static bool has_library_codec(const table_survey *table) {
    for (const column_entry *column = table->items; column < END_OF(*table); column++)
        for (const result *row = column->ranked.items; row < END_OF(column->ranked); row++)
            if (is_ok(row) && is_library_codec(row)) return true;
    return false;
}

static void add_verdict(words *remarks, const table_survey *table) {
    column_sizes total = table->total;
    if (table->counted_columns == 0) return;
    if (!has_library_codec(table)) {
        APPEND(*remarks, "No codec of libbitfloor was measured, so the possible saving is not known.");
        return;
    }
    APPEND(*remarks, say("In total%s, the codecs to ship take %s, which is %s %s.",
                         *names_where(table, is_sorted_column) ? " and without the order" : "",
                         size_text((double)total.ship), size_comparison_text(total.ship, total.today),
                         reference_text(table)));
    add_whole_table(remarks, table);
    if (table->shows_smallest)
        APPEND(*remarks,
               say("libbitfloor's smallest codecs, which decode more slowly, take %s, which is %s %s.",
                   size_text((double)total.smallest), size_comparison_text(total.smallest, total.today),
                   reference_text(table)));
    const char *verdict = small_gain_text(total.smallest, total.today);
    const char *without_gain = names_where(table, is_best_left_alone);
    if (verdict)
        APPEND(*remarks, verdict);
    else if (*without_gain)
        APPEND(*remarks, say("No measured codec of libbitfloor is smaller than today on: %s.", without_gain));
}

/* The format of --against may be far from what the file takes, as when the file has dictionaries. */
static void add_size_in_file(words *remarks, const table_survey *table) {
    uint64_t bytes = 0;
    for (const column_entry *column = table->items; column < END_OF(*table); column++) {
        if (!has_comparable_file_size(column->ranked.dataset)) return;
        if (column->has_size_today) bytes += column->ranked.dataset->file_bytes;
    }
    if (bytes > 0)
        APPEND(*remarks, say("In the file, the same columns take %s, and the codecs to ship are %s that.",
                             size_text((double)bytes), size_comparison_text(table->total.ship, bytes)));
}

/* Today's format may be a poor choice, or have poor settings, so part of the saving needs no new codec. */
static void add_best_formats(words *remarks, const table_survey *table) {
    uint64_t bytes = 0;
    words specs = {0};
    bool covers_all = true;
    for (const column_entry *column = table->items; column < END_OF(*table); column++) {
        if (!column->has_size_today) continue;
        const result *format = best_format_in_use(column->ranked);
        covers_all &= format != NULL;
        if (!format) continue;
        bytes += format->bytes;
        if (!has_word(specs, codec_text(table, format, ""))) APPEND(specs, codec_text(table, format, ""));
    }
    const char *names = joined(specs, "; ");
    if (covers_all && bytes < table->total.today)
        APPEND(*remarks,
               say("The best measured formats in use (%s) would take %s, and the codecs to ship are %s that.",
                   names, size_text((double)bytes), size_comparison_text(table->total.ship, bytes)));
}

/* Returns the options that changed any column. */
static const char *all_reshaping_options(const table_survey *table) {
    words options = {0};
    for (const column_entry *column = table->items; column < END_OF(*table); column++) {
        words own = split_sentences(column->ranked.dataset->reshaped_by);
        for (size_t i = 0; i < own.count; i++)
            if (!has_word(options, own.items[i])) APPEND(options, own.items[i]);
        free(own.items);
    }
    return joined(options, " and ");
}

static void add_definitions(words *remarks, const table_survey *table) {
    const char *reshaped_by = all_reshaping_options(table);
    bool ignores_file = table->first->file_bytes > 0 && table->source > TODAY_FILE;
    APPEND(*remarks, say("The size today is %s%s.", source_text(table),
                         ignores_file ? ", because the sizes in the file are those of the unchanged columns"
                         : table->source > TODAY_FILE ? "; name your format with --against"
                                                      : ""));
    if (*reshaped_by) APPEND(*remarks, say("All sizes are those of the data after %s.", reshaped_by));
    APPEND(*remarks, table->bandwidth > 0
                         ? say("The codec to ship gets the values back soonest from a disk or link of %s.",
                               rate_text(table->bandwidth))
                         : "The codec to ship is libbitfloor's smallest.");
    if (table->shows_speeds)
        APPEND(*remarks, "“Decoding” is its speed as a multiple of today's. The cell is empty if no "
                         "difference is proven.");
}

/* Returns the bytes that the positions of all nulls need if they are random: log2 C(rows, nulls) bits for
 * each column. */
static double bytes_of_nulls(const table_survey *table) {
    double bytes = 0;
    for (const column_entry *column = table->items; column < END_OF(*table); column++) {
        double values = (double)column->ranked.dataset->count, nulls = (double)column->ranked.dataset->nulls;
        if (nulls > 0)
            bytes += ceil((lgamma(values + nulls + 1) - lgamma(values + 1) - lgamma(nulls + 1)) / M_LN2 / 8);
    }
    return bytes;
}

static void add_omissions(words *remarks, const table_survey *table) {
    const char *unknown = names_where(table, lacks_size_today),
               *of_lists = names_where(table, has_many_lists);
    if (*unknown)
        APPEND(*remarks,
               say("Not in the total, because the format of today has no size for them: %s.", unknown));
    words nulls = {0};
    for (const column_entry *column = table->items; column < END_OF(*table); column++)
        if (column->ranked.dataset->nulls > 0)
            APPEND(nulls, say("%s in %s", exactly(column->ranked.dataset->nulls), column->name));
    const char *unlike_file = table->source == TODAY_FILE ? ", unlike the sizes in the file" : "";
    /* After --sample or --unique, the number of values no longer gives the number of rows. */
    const char *cost =
        *all_reshaping_options(table)
            ? ""
            : say(" They would add about %s if they are scattered, and less if they come in runs.",
                  size_text(bytes_of_nulls(table)));
    if (nulls.count > 0)
        APPEND(*remarks, say("The codecs' sizes do not include the positions of nulls%s: %s.%s", unlike_file,
                             joined(nulls, ", "), cost));
    if (*of_lists)
        APPEND(*remarks,
               say("The codecs' sizes do not include the lengths of lists%s: %s.", unlike_file, of_lists));
    if (table->first->left_out_count > 0)
        APPEND(*remarks, say("%s left out: %s.",
                             say("%s %s", counted(table->first->left_out_count, "column"),
                                 table->first->left_out_count == 1 ? "was" : "were"),
                             table->first->columns_left_out));
}

/* ---- Whole tables ---- */

static table_summary summary_of(table_survey *table, double bandwidth) {
    table->first = table->items[0].ranked.dataset;
    table->source = choose_source(table);
    table->shows_formats = table->source == TODAY_IN_USE;
    for (size_t i = 0; i < table->count; i++) survey_column(table, &table->items[i], bandwidth);
    table_summary summary = {.title = say("Summary of %s: %s%s", table->first->table,
                                          counted(table->count, "column"),
                                          is_column(table->first) ? ", with the order kept" : ""),
                             .warning = warning_of(table),
                             .grid = grid_of(table)};
    add_verdict(&summary.remarks, table);
    if (table->source == TODAY_AGAINST) add_size_in_file(&summary.remarks, table);
    if (table->source <= TODAY_FILE) add_best_formats(&summary.remarks, table);
    add_definitions(&summary.remarks, table);
    add_omissions(&summary.remarks, table);
    return summary;
}

static const char *column_name(const dataset_record *data, words renamings) {
    const char *chosen = words_for(renamings, data->name);
    return chosen ? chosen : *data->column ? data->column : data->name;
}

table_summaries summarise_tables(ranking_list datasets, double bandwidth, words renamings) {
    struct {
        table_survey *items; /* one for each of `names` */
        size_t count;
    } tables = {0};
    key_index names = {0};
    for (const ranking *ranked = datasets.items; ranked < END_OF(datasets); ranked++) {
        if (!is_in_table(ranked->dataset)) continue;
        size_t number = add_text_key(&names, ranked->dataset->table);
        if (number >= tables.count) APPEND(tables, ((table_survey){.renamings = renamings}));
        APPEND(tables.items[number],
               ((column_entry){.ranked = *ranked, .name = column_name(ranked->dataset, renamings)}));
    }
    table_summaries summaries = {0};
    for (table_survey *table = tables.items; table < END_OF(tables); table++) {
        APPEND(summaries, summary_of(table, bandwidth));
        free(table->items);
    }
    free(tables.items);
    free_key_index(&names);
    return summaries;
}

void free_table_summaries(table_summaries *summaries) {
    for (table_summary *summary = summaries->items; summary < END_OF(*summaries); summary++) {
        free(summary->grid.items);
        free(summary->remarks.items);
    }
    free(summaries->items);
}
