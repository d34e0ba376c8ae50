/* Reads columns of a table. A column becomes one list; or with --group-by, one list per key; or if its cells
 * are lists, one list per row. Each row is split and checked once, however many columns are read. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/layouts.h"

/* A column that is being read. */
typedef struct {
    scanner *scan; /* the table's scanner, or for one of several columns a scanner of its own */
    column_choice chosen;
    row_groups groups;
    bool may_have_comma_fractions; /* the comma after a time may be a decimal sign, and not the delimiter */
    bool has_warned_of_time;
    parsed_time time_parts; /* of the latest time cell whose size differed from the one before */
    size_t time_size;
} table_column;

typedef struct {
    scanner *scan;
    const text_survey *survey; /* its spans are valid only until the first row is read */
    table_dialect dialect;     /* the survey's, which every row needs */
    size_t columns;
    bool may_be_ragged; /* rows may have any number of cells, as in a log */
    struct {
        table_column *items;
        size_t count;
    } read;
    size_t last_read;    /* the index of the rightmost column that is read */
    size_t group;        /* the index of the column of --group-by, or SIZE_MAX */
    row_groups groups;   /* the leader of the columns' groups */
    uint64_t total_line; /* the line of the latest row if that is labelled as a total, or else 0 */
    bool has_warned;     /* only the first suspicious row gets a warning */
    bool has_header;
    table_row row;   /* the current row */
    table_row other; /* working memory */
} table_reader;

/* ---- Choosing the columns ---- */

/* Tallies the rows from `at` to the end of the window. Of a line that looks like decoration but has a row's
 * cells, only the cells with values are tallied. */
static void tally_rows(table_reader *reader, const uint8_t *at, column_tally *tallies, size_t count) {
    enum { MAX_SAMPLED_ROWS = 10000 };
    const source *in = reader->scan->in;
    for (size_t rows = 0; at < in->end && rows < MAX_SAMPLED_ROWS; rows++, at = reader->row.next) {
        skip_reason reason;
        text_span line = line_from(at, in->end);
        bool is_decoration_line = is_decoration(line, &reason);
        split_row(at, is_decoration_line ? MIN(at + line.size + 1, in->end) : in->end, reader->dialect,
                  &reader->row);
        if (reader->row.may_be_incomplete && !in->ended && rows > 0) break;
        bool may_be_row = reader->row.count == reader->columns && reader->dialect.delimiter != ' ';
        for (size_t i = 0; i < count; i++)
            if (!is_decoration_line ||
                (may_be_row && is_data_cell(reader->scan->syntax, cell_in(&reader->row, i).text)))
                tally_cell(&tallies[i], cell_in(&reader->row, i));
    }
}

/* Returns the first word of the line that starts a time which would be refused, or else an empty span. Such a
 * time is not in ISO 8601, or is followed by AM, PM or a time of day. */
static text_span unread_time_in(text_span line) {
    for (text_cell token; next_token(&line, &token);) {
        parsed_time time = {0};
        text_span onward = {token.text.at, (size_t)(line.at + line.size - token.text.at)};
        if (scan_time_as(NULL, token.text, &time) == 0) {
            if (starts_with_other_date(onward)) return token.text;
            continue;
        }
        time_suffix_kind kind = find_time_suffix(&time, line, 0).kind;
        if (kind == SUFFIX_HALF_DAY || kind == SUFFIX_TIME_OF_DAY) return token.text;
    }
    return (text_span){line.at, 0};
}

/* Improves the message about a table without a header whose column could not be chosen. Advice on reading a
 * log replaces the suggested column if --column gave a name, which suggests pairs such as id=17, or if the
 * first row has a time that would be refused. */
static void advise_on_columns(const scanner *scan, const text_survey *survey) {
    const char *message = say("%s", failure()), *command = strstr(message, "; try: ");
    int length = (int)(command ? (size_t)(command - message) : strlen(message));
    if (survey->has_plain_rows && !names_a_column(scan->state) && !scan->state->has_explicit_format) {
        set_failure("%.*s; --format lists reads all the values of each line as a list%s", length, message,
                    message + length);
        return;
    }
    bool has_name = scan->state->column && !column_number(scan->state->column);
    text_span time =
        has_name || scan->syntax ? (text_span){survey->first_row.at, 0} : unread_time_in(survey->first_row);
    if (has_name || time.size > 0) set_failure("%.*s", length, message);
    if (!add_log_advice(scan, survey->first_row.at, time, false)) set_failure("%s", message);
}

/* Warns if the name of a chosen column may really be data. */
static void warn_of_name(const table_reader *reader, const table_column *column, text_span name, size_t count,
                         uint64_t header_line) {
    const scanner *scan = column->scan;
    const text_survey *survey = reader->survey;
    const char *option = scan->state->is_optional ? NULL : scan->state->column;
    if (name.size > 1 && is_value(name) && !(option && equals_word(name, option)))
        warn_of_line(
            scan, header_line,
            "'%s' was read as the column's name, but may be its first value; --column %zu reads it as one",
            excerpt(name.at, name.size), column->chosen.value + 1);
    bool may_be_bad =
        survey->header.at &&
        ((is_nearly_value(scan->syntax, name, reader->other.next) && !is_short_name(name, MAX(count, 9))) ||
         (digits_in(name) > 0 && has_stray_quote(survey->header)));
    if (may_be_bad && !(option && equals_ignoring_case(name, option)))
        warn_of_line(scan, header_line,
                     "'%s' was read as the column's name, but may be a bad value; correct it, or name it "
                     "with --column",
                     excerpt(name.at, name.size));
}

static void add_column(table_reader *reader, column_choice chosen, bool cells_are_lists) {
    scanner *scan = reader->scan;
    read_state *state = chosen.state;
    if (state != scan->state) {
        scan = allocate(1, sizeof *scan);
        *scan = start_column_scanning(reader->scan, state);
    }
    chosen.has_lists = cells_are_lists || (chosen.has_lists && !scan->thousands_separators);
    if (chosen.has_lists && !state->group_by)
        state->description = say("%s, a list in each row", state->description);
    bool is_integer = scan->thousands_separators && (scan == reader->scan || chosen.kind != KIND_TIME);
    if (!scan->syntax) scan->kind = is_integer ? KIND_INTEGER : chosen.kind;
    reader->last_read = MAX(reader->last_read, chosen.value);
    reader->group = chosen.group;
    APPEND(
        reader->read,
        ((table_column){.scan = scan,
                        .chosen = chosen,
                        .groups = {.first_value = scan->first_value, .leader = &reader->groups},
                        .may_have_comma_fractions = !reader->has_header && reader->survey->has_plain_rows}));
}

/* Returns the highest column number that an option gives, or 0. */
static size_t highest_wanted(const read_state *state) {
    size_t highest = MAX(column_number(state->column), column_number(state->group_by));
    for (size_t i = 0; state->columns && i < state->columns->wanted.count; i++)
        highest = MAX(highest, column_number(state->columns->wanted.items[i]));
    return highest;
}

/* Returns the most cells that a row from `at` to the end of the window has. */
static size_t widest_row(table_reader *reader, const uint8_t *at) {
    size_t widest = 0;
    skip_reason reason;
    for (const uint8_t *end = reader->scan->in->end; at < end; at = reader->row.next) {
        split_row(at, end, reader->dialect, &reader->row);
        if (!is_decoration(line_from(at, end), &reason)) widest = MAX(widest, reader->row.count);
    }
    return widest;
}

/* Chooses the columns from a sample, and moves the source past the header. */
static bool choose_table_columns(table_reader *reader, bool cells_are_lists) {
    const text_survey *survey = reader->survey;
    scanner *scan = reader->scan;
    bool takes_all = scan->state->columns && scan->state->columns->wanted.count == 0;
    size_t wanted = takes_all && reader->may_be_ragged ? widest_row(reader, scan->in->at)
                                                       : highest_wanted(scan->state),
           count = reader->may_be_ragged && wanted <= MAX_COLUMNS ? MAX(reader->columns, wanted)
                                                                  : reader->columns;
    if (count > MAX_COLUMNS)
        return fail("%s: the table exceeds the limit of %d columns", scan->in->name, MAX_COLUMNS);
    column_tally *tallies = allocate(count, sizeof *tallies);
    uint64_t header_line = scan->line;
    if (survey->header.at) {
        split_row(survey->header.at, scan->in->end, reader->dialect, &reader->other);
        for (size_t i = survey->has_row_names; i < count; i++)
            tallies[i].name = name_in_cell(cell_in(&reader->other, i - survey->has_row_names));
        scan->in->at = reader->other.next;
        scan->line += reader->other.lines;
    }
    if (survey->has_type_row) {
        note_skipped_text(scan, SKIPPED_TITLE, line_from(scan->in->at, scan->in->end));
        scan->in->at += line_from(scan->in->at, scan->in->end).size + 1;
        scan->line++;
    }
    for (size_t i = 0; i < count; i++) tallies[i].syntax = scan->syntax;
    for (size_t i = 0; survey->implied_names && i < 2; i++)
        tallies[i].name =
            (text_span){(const uint8_t *)survey->implied_names[i], strlen(survey->implied_names[i])};
    tally_rows(reader, scan->in->at, tallies, count);
    while (count > reader->columns && tallies[count - 1].filled == 0) count--;
    column_choices chosen;
    bool ok = choose_all_columns(scan->state, scan->in->name, "a table", tallies, count,
                                 !survey->header.at && !survey->implied_names && count > 1 &&
                                     !scan->state->has_explicit_format,
                                 &chosen);
    if (!ok && !survey->header.at) advise_on_columns(scan, survey);
    for (size_t i = 0; ok && i < chosen.count; i++) {
        add_column(reader, chosen.items[i], cells_are_lists);
        warn_of_name(reader, &reader->read.items[i], tallies[chosen.items[i].value].name, count, header_line);
    }
    free(chosen.items);
    free(tallies);
    return ok;
}

/* ---- Rows ---- */

/* Splits the next row into reader->row, filling the window until it contains the whole row. */
static bool load_row(table_reader *reader) {
    source *in = reader->scan->in;
    for (;;) {
        split_row(in->at, in->end, reader->dialect, &reader->row);
        if (!reader->row.may_be_incomplete || in->ended ||
            (available(in) >= MAX_LINE_BYTES && reader->row.next < in->end))
            return true;
        if (available(in) >= MAX_LINE_BYTES)
            return refuse_line(reader->scan, "the row is longer than the limit of %s bytes",
                               grouped(MAX_LINE_BYTES));
        if (!scan_more(reader->scan, available(in) + 1)) return false;
    }
}

static bool is_whole_row(const table_reader *reader, const table_row *row) {
    for (size_t i = 0; row->count == reader->columns && i < reader->read.count; i++) {
        const table_column *column = &reader->read.items[i];
        if (is_data_cell(column->scan->syntax, cell_in(row, column->chosen.value).text)) return true;
    }
    return false;
}

/* Returns whether a quoted cell with line breaks is really several rows between two stray quotes. It splits
 * the text again without quoting, and looks for more than one complete row. */
static bool quotes_enclose_rows(table_reader *reader) {
    table_dialect unquoted = reader->dialect;
    unquoted.has_no_quotes = true;
    size_t whole_rows = 0;
    for (const uint8_t *at = reader->scan->in->at; at < reader->row.next; at = reader->other.next) {
        split_row(at, reader->row.next, unquoted, &reader->other);
        whole_rows += is_whole_row(reader, &reader->other);
    }
    return whole_rows > 1;
}

/* Returns whether a line that looks like decoration is a row. A comment is a row if it has a row's cells, as
 * "#ff0000,3" does. Where blanks separate cells, though, a comment mark that stands alone always starts a
 * comment. In a log, "5 rows written" is a row too. */
static bool is_data_despite_looks(const table_reader *reader, skip_reason reason) {
    const table_row *row = &reader->row;
    bool is_data = false;
    for (size_t i = 0; !is_data && i < reader->read.count; i++) {
        const cell_syntax *syntax = reader->read.items[i].scan->syntax;
        size_t index = reader->read.items[i].chosen.value;
        text_span cell = cell_in(row, index).text;
        bool has_value = is_data_cell(syntax, cell);
        if (reason != SKIPPED_COMMENT) {
            is_data = (reader->may_be_ragged || row->count == reader->columns) && has_value;
            continue;
        }
        bool is_damaged = index > 0 && is_nearly_value(syntax, cell, row->next),
             is_split_time = is_damaged && syntax && syntax->time_format;
        is_data = (row->count == reader->columns || is_split_time) && (has_value || is_damaged) &&
                  (reader->dialect.delimiter != ' ' || row->cells[0].text.size > 2);
    }
    return is_data;
}

/* Skips a line of decoration. A comment gets a warning if it has a row's cells, or if it has more cells and a
 * stray quote that may have split one. */
static bool skip_row(table_reader *reader, skip_reason reason) {
    scanner *scan = reader->scan;
    bool has_cells =
        reader->row.count == reader->columns ||
        (reader->row.count > reader->columns && has_stray_quote(line_from(scan->in->at, scan->in->end)));
    if (reason == SKIPPED_COMMENT && has_cells && reader->columns > 1 && reader->dialect.delimiter != ' ' &&
        values_so_far(scan) > 0 && !reader->has_warned) {
        warn_of_line(
            scan, scan->line,
            "this line was skipped as a comment, but has a row's cells; if it is a row, correct its value");
        reader->has_warned = true;
    }
    return skip_and_count_line(scan, reason);
}

/* Accepts a row with an unusual number of cells in a table that may be ragged. Warns if the row lacks the
 * chosen column, if an unquoted thousands separator may have split its value, or if it is an odd first row
 * that may give the table's sizes. */
static void warn_of_ragged_row(table_reader *reader) {
    const table_row *row = &reader->row;
    if (row->count > reader->columns && cell_in(row, reader->columns).text.size > 0 &&
        reader->columns != reader->last_read)
        note_left_behind(&reader->scan->state->account, LEFT_COLUMNS, "the other cells of the longer rows");
    text_span next = cell_in(row, reader->last_read + 1).text;
    bool is_short = row->count <= reader->last_read,
         may_be_grouped = reader->dialect.delimiter == ',' && row->count > reader->columns &&
                          next.size == 3 && cell_in(row, reader->last_read).text.size <= 3 &&
                          is_value(next) && reader->columns == reader->last_read + 1;
    if ((is_short || may_be_grouped) && !reader->has_warned) {
        warn_of_line(
            reader->scan, reader->scan->line,
            is_short ? "this row has no column %zu, so it counts as an empty cell"
                     : "this row has more cells than most; if column %zu has thousands separators, quote it",
            reader->last_read + 1);
        reader->has_warned = true;
    } else if (reader->survey->has_plain_rows && values_so_far(reader->scan) == 0 && !reader->has_warned) {
        warn_of_line(
            reader->scan, reader->scan->line,
            "the first row has %s and most have %zu; if it gives sizes and is not data, put a # before it",
            counted(row->count, "cell"), reader->columns);
        reader->has_warned = true;
    }
}

/* Decides whether a row with an unusual number of cells is acceptable. Empty cells at its end may be added,
 * and they may be left out unless blanks separate the cells. */
static bool check_row_length(table_reader *reader) {
    size_t count = reader->row.count;
    if (reader->may_be_ragged) {
        warn_of_ragged_row(reader);
        return true;
    }
    while (count > reader->columns && count <= MAX_COLUMNS && reader->row.cells[count - 1].text.size == 0)
        count--;
    if (count == reader->columns || (count < reader->columns && reader->dialect.delimiter != ' ' &&
                                     (count > reader->last_read || count > 1)))
        return true;
    text_span line = trimmed(line_from(reader->scan->in->at, reader->row.next));
    if (reader->columns == 1 && takes_integers(reader->scan) && !reader->scan->thousands_separators &&
        has_decimal_comma(line) && !take_cell(reader->scan, (text_cell){line, false}))
        return false;
    return refuse_line(
        reader->scan, "the row has %s where the table has %s; %s", counted(count, "cell"),
        counted(reader->columns, "column"),
        count < reader->columns
            ? "correct or remove the row"
            : "quote each cell that contains the delimiter, such as a value with thousands separators");
}

static bool is_total_row(const table_row *row) {
    static const char *const labels[] = {"total", "totals", "grand total", "sum"};
    text_span label = row->cells[0].text;
    return is_letter(*label.at) && MATCHES_ANY(label, equals_ignoring_case, labels);
}

/* Ends the last failure's message with a --time-format that reads a date and the time of day in the next
 * column as one cell, if such a format fits the current row. */
static void suggest_joined_time(const table_reader *reader, const table_column *column, text_span date,
                                text_span time) {
    static const char *const clocks[] = {"%H:%M:%S", "%H:%M:%S.%f", "%H:%M"};
    const read_state *state = column->scan->state;
    const uint8_t *gap = date.at + date.size;
    text_span next = cell_in(&reader->row, column->chosen.value + 1).text,
              both = {date.at, (size_t)(next.at + next.size - date.at)};
    if (next.at != time.at || memchr(gap, '"', (size_t)(time.at - gap))) return;
    const char *separator = *gap == '\t' ? " " : keep_text((const char *)gap, (size_t)(time.at - gap));
    for (size_t i = 0; i < COUNT_OF(clocks); i++) {
        const char *format = say("%%Y-%%m-%%d%s%s", separator, clocks[i]);
        if (scan_time_as(format, both, &(parsed_time){0}) != both.size) continue;
        set_failure("%s; try: %s", failure(),
                    SUGGEST(state, {"--column", state->column ? state->column : state->chosen_column},
                            {"--time-format", format}));
        return;
    }
}

/* Looks for text after a time that would change it, such as PM or a zone's name. That text gets a warning,
 * because it may be an unrelated cell. In a table without a header, PM or a time of day is an error. */
static bool check_after_time(const table_reader *reader, table_column *column, text_span cell) {
    scanner *scan = column->scan;
    const uint8_t *end = cell.at + cell.size, *row_end = reader->row.next;
    if (end + 1 >= row_end) return true;
    if (cell.size != column->time_size) {
        scan_time_as(scan->state->sink.syntax.time_format, cell, &column->time_parts);
        column->time_size = cell.size;
        column->may_have_comma_fractions |=
            !reader->has_header && !is_data_cell(NULL, cell_in(&reader->row, column->chosen.value + 1).text);
    }
    uint8_t delimiter = reader->dialect.delimiter;
    bool is_delimited = delimiter != ' ' && delimiter != NO_DELIMITER;
    time_suffix suffix = find_time_suffix(&column->time_parts,
                                          (text_span){end, (size_t)(row_end - end) - (row_end[-1] == '\n')},
                                          is_delimited && !column->may_have_comma_fractions ? delimiter : 0);
    bool is_error = !reader->has_header &&
                    (suffix.kind == SUFFIX_HALF_DAY || (suffix.kind == SUFFIX_TIME_OF_DAY && !scan->syntax));
    if (suffix.kind == NO_SUFFIX || (column->has_warned_of_time && !is_error)) return true;
    set_failure("%s", describe_time_suffix(suffix));
    if (suffix.kind == SUFFIX_TIME_OF_DAY && is_delimited)
        suggest_joined_time(reader, column, cell, suffix.text);
    if (suffix.kind != SUFFIX_ZONE_NAME) add_log_advice(scan, scan->in->at, cell, false);
    if (is_error) return fail_on_line(scan);
    warn_of_line(scan, scan->line, "%s", failure());
    column->has_warned_of_time = true;
    return true;
}

/* Collects the chosen cell of a row. Plain digits take a fast path. */
static bool take_values(const table_reader *reader, table_column *column, text_cell cell) {
    scanner *scan = column->scan;
    collector *sink = &scan->state->sink;
    uint64_t value;
    if (takes_integers(scan) && !column->chosen.has_lists && cell.text.size > 0 &&
        scan_digits(cell.text.at, &value) == cell.text.size)
        return collect(sink, value) || fail_on_line(scan);
    if (column->chosen.has_lists && !is_missing(cell.text))
        return take_list_cell(scan, cell.text) && (scan->state->group_by || end_scanned_list(scan));
    size_t times_before = sink->times;
    return take_cell_of_line(scan, cell, scan->in->at,
                             reader->dialect.delimiter != ' ' && reader->has_header) &&
           (sink->times == times_before || check_after_time(reader, column, cell.text));
}

static void free_column(const table_reader *reader, table_column *column) {
    free_groups(&column->groups);
    if (column->scan != reader->scan) free(column->scan);
}

/* Passes the current row's cells to the columns. A column that is left out is no longer in reader->read. */
static bool take_cells(table_reader *reader) {
    scanner *lead = reader->scan;
    const table_row *row = &reader->row;
    bool is_grouped = reader->group != SIZE_MAX, has_values = false;
    text_span key = cell_in(row, reader->group).text;
    if (is_grouped && !select_group(&reader->groups, key.at, key.size)) return fail_on_line(lead);
    for (size_t i = 0; i < reader->read.count;) {
        table_column *column = &reader->read.items[i];
        read_state *state = column->chosen.state;
        size_t before = state->sink.data.count;
        column->scan->line = lead->line;
        if (UNLIKELY(!take_values(reader, column, cell_in(row, column->chosen.value)))) {
            if (!give_up_column(lead->state, state)) return false;
            free_column(reader, column);
            *column = reader->read.items[--reader->read.count];
            continue;
        }
        if (is_grouped && !end_group_row(&column->groups, &state->sink)) return fail_on_line(lead);
        has_values |= state->sink.data.count > before;
        i++;
    }
    reader->total_line = has_values && is_total_row(row) ? lead->line : 0;
    return true;
}

/* Reads or skips the row in reader->row, and moves the source past it. */
static bool take_row(table_reader *reader) {
    scanner *scan = reader->scan;
    const table_row *row = &reader->row;
    source *in = scan->in;
    skip_reason reason;
    bool may_be_decoration = row->count != reader->columns || !(is_digit(*in->at) || is_letter(*in->at)) ||
                             reader->survey->has_row_like_footer;
    if (may_be_decoration && is_decoration(line_from(in->at, row->next), &reason) &&
        !is_data_despite_looks(reader, reason))
        return skip_row(reader, reason);
    if (row->lines > 1 && quotes_enclose_rows(reader))
        return refuse_line(
            scan,
            "a quote here is closed %s later, with whole rows between; remove it, or double it within quotes",
            counted(row->lines - 1, "line"));
    if (row->count != reader->columns && !check_row_length(reader)) return false;

    if (!take_cells(reader)) return false;
    scan->line += row->lines;
    in->at = row->next;
    return true;
}

static bool read_rows(table_reader *reader) {
    scanner *scan = reader->scan;
    for (size_t rows = 1; scan_more(scan, 1) && available(scan->in) > 0; rows++) {
        if (!load_row(reader) || !take_row(reader)) return false;
        if (rows % ROWS_PER_SIZE_CHECK == 0 && !check_columns_size(scan->state)) return fail_on_line(scan);
        if (reader->read.count == 0) return source_drain(scan->in);
    }
    if (available(scan->in) > 0 || !scan->in->ended || scan->in->broken) return false;
    if (reader->total_line && !scan->state->has_explicit_format) {
        scan->line = reader->total_line;
        return refuse_line(scan,
                           "the last row looks like a total, not a value; remove it, or to keep it try: %s",
                           SUGGEST(scan->state, {"--format", "table"}));
    }
    for (size_t i = 0; i < reader->read.count; i++) {
        table_column *column = &reader->read.items[i];
        read_state *state = column->chosen.state;
        if (!make_group_lists(&column->groups, &state->sink)) return fail_on_line(scan);
        if (column->scan != scan && !finish_column_scanning(column->scan) &&
            !give_up_column(scan->state, state))
            return false;
    }
    return true;
}

bool scan_table(scanner *scan, const text_survey *survey, bool cells_are_lists) {
    table_reader *reader = allocate(1, sizeof *reader);
    reader->scan = scan;
    reader->survey = survey;
    reader->dialect = survey->dialect;
    reader->columns = survey->columns;
    reader->has_header = survey->header.at != NULL;
    reader->may_be_ragged =
        !survey->header.at || (column_number(scan->state->column) && survey->dialect.delimiter == ' ');
    reader->group = SIZE_MAX;
    bool ok = choose_table_columns(reader, cells_are_lists) && read_rows(reader);
    for (size_t i = 0; i < reader->read.count; i++) free_column(reader, &reader->read.items[i]);
    free(reader->read.items);
    free_groups(&reader->groups);
    free(reader);
    return ok;
}
