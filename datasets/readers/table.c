/* One column of a table: the one that --column names, or else the only one of integers. */
#include <stdlib.h>

#include "common/memory.h"
#include "common/spec.h"
#include "datasets/readers/survey.h"

typedef struct {
    scanner scan;
    survey found;
    size_t columns, chosen;
    uint64_t total_line; /* of the last row, if that is labelled as a total */
    table_row header, row;
} table_reader;

typedef struct {
    size_t filled, integers, fractions;
} tally;

/* A bare comma may as well be a decimal comma, so only quotes or --format make it a thousands separator. */
static const char *separators_for(const table_reader *self, table_cell one) {
    return self->scan.state->grouping ? self->scan.state->grouping : one.quoted ? "," : "";
}

static void tally_columns(table_reader *self, tally *tallies) {
    enum { MOST_ROWS = 10000 };
    const source *in = self->scan.in;
    const uint8_t *at = self->found.first_row.at;
    for (size_t rows = 0; at < in->end && rows < MOST_ROWS; rows++, at = self->row.next) {
        split_row(at, in->end, self->found.delimiter, &self->row);
        if (is_decoration(line_from(at, in->end))) continue;
        for (size_t i = 0; i < MIN(self->row.count, self->columns); i++) {
            number_kind kind = parse_number(self->row.cells[i].text, ", ").kind;
            tallies[i].filled += self->row.cells[i].text.size > 0;
            tallies[i].integers += kind < FRACTION;
            tallies[i].fractions += kind == FRACTION;
        }
    }
}

/* A column with a few bad values still counts, so that they are reported and never steer the choice. */
static bool holds_integers(tally column) {
    return column.integers > 0 && 2 * column.integers >= column.filled &&
           4 * column.fractions < column.filled;
}

static phrase column_name(const table_reader *self, size_t index) {
    slice name = self->found.header.at ? self->header.cells[index].text : (slice){0};
    return name.size ? say("%zu '%s'", index + 1, excerpt(name.at, name.size).text) : say("%zu", index + 1);
}

static bool refuse_choice(const table_reader *self, const char *why, const tally *tallies) {
    enum { MOST_LISTED = 30 };
    set_failure("%s: %s; choose one with --column NAME or --column NUMBER. The columns are",
                self->scan.in->name, why);
    for (size_t i = 0; i < MIN(self->columns, MOST_LISTED); i++)
        set_failure("%s%s %s%s", failure(), i ? "," : ":", column_name(self, i).text,
                    holds_integers(tallies[i]) ? " (integers)" : "");
    return false;
}

static bool choose_by_content(table_reader *self, const tally *tallies) {
    size_t of_integers = 0, of_numbers = 0;
    for (size_t i = 0; i < self->columns; i++) {
        bool has_numbers = tallies[i].integers + tallies[i].fractions > 0;
        if (holds_integers(tallies[i]) || (has_numbers && of_integers == 0)) self->chosen = i;
        of_integers += holds_integers(tallies[i]);
        of_numbers += has_numbers;
    }
    return of_integers == 1 || of_numbers == 1 ||
           refuse_choice(self,
                         of_integers ? "several columns hold integers" : "no column holds only integers",
                         tallies);
}

static bool choose_as_told(table_reader *self, const char *column, const tally *tallies) {
    uint64_t position = 0;
    self->chosen = self->found.header.at ? find_cell_named(&self->header, column) : self->columns;
    if (self->chosen >= self->columns && bf_parse_decimal(column, strlen(column), &position))
        self->chosen = position - 1;
    return self->chosen < self->columns ||
           refuse_choice(self, say("there is no column '%.80s'", column).text, tallies);
}

static bool choose_column(table_reader *self) {
    const source *in = self->scan.in;
    split_row(self->found.header.at ? self->found.header.at : self->found.first_row.at, in->end,
              self->found.delimiter, &self->header);
    self->columns = self->header.count;
    if (self->columns > MOST_COLUMNS)
        return fail("%s: more than the limit of %d columns", in->name, MOST_COLUMNS);
    tally *tallies = allocate(self->columns, sizeof *tallies);
    tally_columns(self, tallies);
    const char *column = self->scan.state->column;
    bool ok = column ? choose_as_told(self, column, tallies) : choose_by_content(self, tallies);
    free(tallies);
    if (ok) self->scan.state->how = say("column %s of a table", column_name(self, self->chosen).text);
    return ok;
}

/* Splits the row at the source's start, once all of it is in the window. */
static bool load_row(table_reader *self) {
    source *in = self->scan.in;
    for (;;) {
        split_row(in->at, in->end, self->found.delimiter, &self->row);
        if (!self->row.is_open && (self->row.ends_line || in->ended)) return true;
        if (in->ended || available(in) >= MAX_LINE_BYTES) break;
        if (!scan_more(&self->scan, available(in) + 1)) return false;
    }
    set_failure(self->row.is_open ? "a quote is not closed within %s bytes; the file is damaged or cut short"
                                  : "the row is longer than the limit of %s bytes",
                grouped(MAX_LINE_BYTES).text);
    return fail_on_line(&self->scan);
}

/* Empty cells at the end may be left out or added, except where blanks part the cells. */
static bool has_right_length(table_reader *self) {
    size_t count = self->row.count;
    while (count > self->columns && count <= MOST_COLUMNS && self->row.cells[count - 1].text.size == 0)
        count--;
    if (count == self->columns ||
        (count < self->columns && self->found.delimiter != ' ' && (count > self->chosen || count > 1)))
        return true;
    set_failure("%s where the table has %s; quote each cell that holds the delimiter, such as a value with "
                "thousands separators",
                counted(count, "cell").text, counted(self->columns, "column").text);
    return fail_on_line(&self->scan);
}

static bool is_total_row(const table_row *row) {
    slice label = row->cells[0].text;
    const char *labels[] = {"total", "totals", "grand total", "sum"};
    for (size_t i = 0; label.size <= 11 && i < COUNT_OF(labels); i++)
        if (label.size == strlen(labels[i]) &&
            strncasecmp((const char *)label.at, labels[i], label.size) == 0)
            return true;
    return false;
}

static bool take_row(table_reader *self) {
    scanner *scan = &self->scan;
    const uint8_t *start = scan->in->at;
    table_cell one =
        self->chosen < self->row.count ? self->row.cells[self->chosen] : (table_cell){{start, 0}, false};
    uint64_t value;
    bool is_plain = one.text.size > 0 && scan_digits(one.text.at, &value) == one.text.size &&
                    self->row.count == self->columns;
    /* "#a,7" is a row whose first cell is a label, but "# a,7" is a comment. */
    bool may_be_decoration = !is_plain || start[0] == '/' || (start[0] == '#' && is_blank(start[1]));
    if (may_be_decoration && is_decoration(line_from(start, scan->in->end))) return pass_over_line(scan);
    if (!is_plain && !has_right_length(self)) return false;

    if (is_plain && !collect(&scan->state->into, value)) return fail_on_line(scan);
    if (!is_plain && one.text.size > 0 && !take_number(scan, one.text, separators_for(self, one)))
        return false;
    scan->state->cells_passed += one.text.size == 0;
    self->total_line = one.text.size > 0 && is_total_row(&self->row) ? scan->line : 0;
    scan->line += self->row.lines;
    scan->in->at = self->row.next;
    return true;
}

static bool read_rows(table_reader *self) {
    scanner *scan = &self->scan;
    source *in = scan->in;
    /* The survey's slices lie in the window, which stays where it is until they are passed. */
    const uint8_t *top = self->found.header.at ? self->found.header.at : self->found.first_row.at;
    while (in->at + line_from(in->at, in->end).size < top)
        if (!pass_over_line(scan)) return false;
    if (self->found.header.at) {
        in->at = self->header.next;
        scan->line += self->header.lines;
    }
    while (scan_more(scan, 1) && available(in) > 0)
        if (!load_row(self) || !take_row(self)) return false;
    if (available(in) > 0 || !in->ended || in->broken) return false;
    if (!self->total_line || scan->state->told) return finish_scanning(scan);
    scan->line = self->total_line;
    set_failure("the last row looks like a total, not a value; remove it, or keep it with --format table");
    return fail_on_line(scan);
}

bool read_table(reading *state, source *in) {
    table_reader *self = allocate(1, sizeof *self);
    self->scan = start_scanning(state, in);
    bool ok = survey_text(in, state->column, &self->found);
    if (ok && self->found.first_row.at)
        ok = choose_column(self) && read_rows(self);
    else if (ok)
        ok = read_lines_of_values(state, in);
    free(self);
    return ok;
}
