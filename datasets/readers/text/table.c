/* One column of a table, as one list, a list for each key, or a list for each row. */
#include <stdlib.h>

#include "common/memory.h"
#include "datasets/readers/collect/collector.h"
#include "datasets/readers/text/columns.h"
#include "datasets/readers/text/layouts.h"

typedef struct {
    scanner *scan;
    dialect form;
    size_t columns;
    bool has_header, has_plain_rows, is_series;
    bool may_be_ragged; /* as a log is */
    column_choice chosen;
    row_groups groups;
    uint64_t total_line; /* of the last row, if that is labelled as a total */
    bool has_warned;
    table_row row, other;
} table_reader;

/* ---- Choosing the column ---- */

static void tally_rows(table_reader *self, const uint8_t *at, column_tally *tallies, size_t count) {
    enum { MOST_ROWS = 10000 };
    const source *in = self->scan->in;
    for (size_t rows = 0; at < in->end && rows < MOST_ROWS; rows++, at = self->row.next) {
        skip_reason reason;
        text_span line = line_from(at, in->end);
        bool is_other = is_decoration(line, &reason);
        split_row(at, is_other ? MIN(at + line.size + 1, in->end) : in->end, self->form, &self->row);
        if (self->row.may_go_on && !in->ended && rows > 0) break;
        bool may_be_row = self->row.count == self->columns && self->form.delimiter != ' ';
        for (size_t i = 0; i < count; i++)
            if (!is_other || (may_be_row && is_value(cell_in(&self->row, i).text)))
                tally_cell(&tallies[i], cell_in(&self->row, i));
    }
}

/* Moves the source past the header. */
static bool choose_column(table_reader *self, const survey *found) {
    scanner *scan = self->scan;
    size_t wanted = MAX(column_number(scan->state->column), column_number(scan->state->group_by)),
           count = self->may_be_ragged && wanted <= MOST_COLUMNS ? MAX(self->columns, wanted) : self->columns;
    if (count > MOST_COLUMNS)
        return fail("%s: more than the limit of %d columns", scan->in->name, MOST_COLUMNS);
    column_tally *tallies = allocate(count, sizeof *tallies);
    uint64_t header_line = scan->line;
    if (self->has_header) {
        split_row(found->header.at, scan->in->end, self->form, &self->other);
        for (size_t i = found->has_row_names; i < count; i++)
            tallies[i].name = cell_in(&self->other, i - found->has_row_names).text;
        scan->in->at = self->other.next;
        scan->line += self->other.lines;
    }
    if (found->is_series) tallies[1].name = (text_span){(const uint8_t *)"values", strlen("values")};
    tally_rows(self, scan->in->at, tallies, count);
    while (count > self->columns && tallies[count - 1].filled == 0) count--;
    bool ok = choose_columns(scan->state, scan->in->name, "a table", tallies, count,
                             !self->has_header && !found->is_series && count > 1 && !scan->state->told,
                             &self->chosen);
    text_span name = ok ? tallies[self->chosen.value].name : (text_span){0};
    if (name.size > 1 && is_value(name) && !(scan->state->column && is_word(name, scan->state->column)))
        warn_of_line(
            scan, header_line,
            "'%s' was read as the column's name, but may be its first value; --column %zu reads it so",
            excerpt(name.at, name.size), self->chosen.value + 1);
    if (is_nearly_value(name) && !is_short_name(name, MAX(count, 9)) &&
        !(scan->state->column && is_named(name, scan->state->column)))
        warn_of_line(
            scan, header_line,
            "'%s' was read as the column's name, but may be a bad value; mend it, or give --column that name",
            excerpt(name.at, name.size));
    free(tallies);
    return ok;
}

/* ---- Rows ---- */

/* Splits the row at the source's start, once all of it is in the window. */
static bool load_row(table_reader *self) {
    source *in = self->scan->in;
    for (;;) {
        split_row(in->at, in->end, self->form, &self->row);
        if (!self->row.may_go_on || in->ended ||
            (available(in) >= MAX_LINE_BYTES && self->row.next < in->end))
            return true;
        if (available(in) >= MAX_LINE_BYTES)
            return refuse_line(self->scan, "the row is longer than the limit of %s bytes",
                               grouped(MAX_LINE_BYTES));
        if (!scan_more(self->scan, available(in) + 1)) return false;
    }
}

static bool is_whole_row(const table_reader *self, const table_row *row) {
    return row->count == self->columns && is_value(cell_in(row, self->chosen.value).text);
}

/* Two stray quotes may enclose what look like line breaks in a cell, and are rows. */
static bool swallows_rows(table_reader *self) {
    dialect unquoted = self->form;
    unquoted.has_no_quotes = true;
    size_t whole = 0;
    for (const uint8_t *at = self->scan->in->at; at < self->row.next; at = self->other.next) {
        split_row(at, self->row.next, unquoted, &self->other);
        whole += is_whole_row(self, &self->other);
    }
    return whole > 1;
}

/* A line that looks like a comment is data if it has a row's cells, as "#ff0000,3" has; but between blanks, a
 * lone # is always a comment's mark. In a log, "5 rows written" is a row. */
static bool is_data_anyway(const table_reader *self, skip_reason reason) {
    const table_row *row = &self->row;
    text_span cell = cell_in(row, self->chosen.value).text;
    if (reason == SKIPPED_COMMENT)
        return row->count == self->columns &&
               (is_value(cell) || (self->chosen.value > 0 && is_nearly_value(cell))) &&
               (self->form.delimiter != ' ' || row->cells[0].text.size > 2);
    return (self->may_be_ragged || row->count == self->columns) && is_value(cell);
}

static bool pass_over_row(table_reader *self, skip_reason reason) {
    scanner *scan = self->scan;
    if (reason == SKIPPED_COMMENT && self->row.count == self->columns && self->columns > 1 &&
        self->form.delimiter != ' ' && values_so_far(scan) > 0 && !self->has_warned) {
        warn_of_line(
            scan, scan->line,
            "this was passed over as a comment, but has a row's cells; if it is one, mend its value");
        self->has_warned = true;
    }
    return pass_over_line(scan, reason);
}

static bool check_ragged_row(table_reader *self) {
    const table_row *row = &self->row;
    if (row->count > self->columns && cell_in(row, self->columns).text.size > 0 &&
        self->columns != self->chosen.value)
        note_left_behind(&self->scan->state->account, LEFT_COLUMNS, "the other cells of the longer rows");
    text_span next = cell_in(row, self->chosen.value + 1).text;
    bool is_short = row->count <= self->chosen.value,
         may_be_grouped = self->form.delimiter == ',' && row->count > self->columns && next.size == 3 &&
                          cell_in(row, self->chosen.value).text.size <= 3 && is_value(next) &&
                          self->columns == self->chosen.value + 1;
    if ((is_short || may_be_grouped) && !self->has_warned) {
        warn_of_line(
            self->scan, self->scan->line,
            is_short ? "this row has no column %zu, so it counts as an empty cell"
                     : "this row has more cells than most; if column %zu has thousands separators, quote it",
            self->chosen.value + 1);
        self->has_warned = true;
    } else if (self->has_plain_rows && values_so_far(self->scan) == 0 && !self->has_warned) {
        warn_of_line(
            self->scan, self->scan->line,
            "the first row has %s and most have %zu; if it gives sizes and is no data, put a # before it",
            counted(row->count, "cell"), self->columns);
        self->has_warned = true;
    }
    return true;
}

/* Empty cells at the end may be left out or added, except where blanks part the cells. */
static bool has_right_length(table_reader *self) {
    size_t count = self->row.count;
    if (self->may_be_ragged) return check_ragged_row(self);
    while (count > self->columns && count <= MOST_COLUMNS && self->row.cells[count - 1].text.size == 0)
        count--;
    if (count == self->columns ||
        (count < self->columns && self->form.delimiter != ' ' && (count > self->chosen.value || count > 1)))
        return true;
    return refuse_line(
        self->scan, "%s where the table has %s; %s", counted(count, "cell"), counted(self->columns, "column"),
        count < self->columns
            ? "mend or remove the row"
            : "quote each cell that holds the delimiter, such as a value with thousands separators");
}

static bool is_total_row(const table_row *row) {
    const char *labels[] = {"total", "totals", "grand total", "sum"};
    for (size_t i = 0; is_letter(*row->cells[0].text.at) && i < COUNT_OF(labels); i++)
        if (is_named(row->cells[0].text, labels[i])) return true;
    return false;
}

/* DuckDB prints each column's type under its name. */
static bool is_type_row(const table_reader *self) {
    static const char *const types[] = {"int8",   "int16",  "int32", "int64", "int128",    "uint8",  "uint16",
                                        "uint32", "uint64", "uuid",  "date",  "timestamp", "varchar"};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (is_word(cell_in(&self->row, self->chosen.value).text, types[i])) return true;
    return false;
}

static bool take_values(table_reader *self, text_cell one) {
    scanner *scan = self->scan;
    collector *sink = &scan->state->sink;
    uint64_t value;
    if (takes_integers(scan) && !self->chosen.holds_lists && one.text.size > 0 &&
        scan_digits(one.text.at, &value) == one.text.size)
        return collect(sink, value) || fail_on_line(scan);
    if (!self->chosen.holds_lists || is_missing(one.text)) return take_cell(scan, one);
    return take_list_cell(scan, one.text) && (scan->state->group_by || end_list(sink) || fail_on_line(scan));
}

static bool take_row(table_reader *self) {
    scanner *scan = self->scan;
    const table_row *row = &self->row;
    source *in = scan->in;
    skip_reason reason;
    bool may_be_decoration =
        row->count != self->columns || !(is_digit(*in->at) || is_letter(*in->at)) || self->is_series;
    if (may_be_decoration && is_decoration(line_from(in->at, row->next), &reason) &&
        !is_data_anyway(self, reason))
        return pass_over_row(self, reason);
    if (self->form.delimiter == BOX_BAR && values_so_far(scan) == 0 && is_type_row(self))
        return pass_over_line(scan, SKIPPED_TITLE);
    if (row->lines > 1 && swallows_rows(self))
        return refuse_line(
            scan,
            "a quote here is closed %s later, with whole rows between; remove it, or double it within quotes",
            counted(row->lines - 1, "line"));
    if (row->count != self->columns && !has_right_length(self)) return false;

    size_t before = values_so_far(scan);
    if (!take_values(self, cell_in(row, self->chosen.value))) return false;
    text_span key = cell_in(row, self->chosen.group).text;
    if (scan->state->group_by &&
        !(find_group(&self->groups, key.at, key.size) && end_group_row(&self->groups, &scan->state->sink)))
        return fail_on_line(scan);
    self->total_line = values_so_far(scan) > before && is_total_row(row) ? scan->line : 0;
    scan->line += row->lines;
    in->at = row->next;
    return true;
}

static bool read_rows(table_reader *self) {
    scanner *scan = self->scan;
    while (scan_more(scan, 1) && available(scan->in) > 0)
        if (!load_row(self) || !take_row(self)) return false;
    if (available(scan->in) > 0 || !scan->in->ended || scan->in->broken) return false;
    if (self->total_line && !scan->state->told) {
        scan->line = self->total_line;
        return refuse_line(
            scan, "the last row looks like a total, not a value; remove it, or keep it with --format table");
    }
    return deal_out_groups(&self->groups, &scan->state->sink) || fail_on_line(scan);
}

bool scan_table(scanner *scan, const survey *found, bool cells_are_lists) {
    table_reader *self = allocate(1, sizeof *self);
    self->scan = scan;
    self->form = found->form;
    self->columns = found->columns;
    self->has_header = found->header.at != NULL;
    self->is_series = found->is_series;
    self->has_plain_rows = found->has_plain_rows;
    self->may_be_ragged =
        !self->has_header || (column_number(scan->state->column) && found->form.delimiter == ' ');
    self->groups.first = scan->first_value;
    bool ok = choose_column(self, found);
    self->chosen.holds_lists = cells_are_lists || (self->chosen.holds_lists && !scan->grouping);
    if (ok && self->chosen.holds_lists && !scan->state->group_by)
        scan->state->description = say("%s, a list in each row", scan->state->description);
    scan->kind = scan->grouping ? KIND_INTEGER : self->chosen.kind;
    ok = ok && read_rows(self);
    free_groups(&self->groups);
    free(self);
    return ok;
}
