/* Each delimiter is tried on the sample. The best gives whole values in cells of their own, and the same
 * number of cells in line after line. */
#include "datasets/readers/text/delimiters.h"

#include "datasets/readers/text/kinds.h"
#include "datasets/readers/text/times.h"

enum { TITLES = 3 }; /* lines that may lack the delimiter, beyond half of all */

typedef struct {
    size_t columns;    /* of most lines with a value */
    size_t agreeing;   /* lines with that many cells */
    size_t with_value; /* lines with a value in any cell */
    size_t with_wanted, parted;
} fit;

/* The comma in "10:00:01,250 INFO" is a decimal sign. */
static bool has_comma_in_time(slice line) {
    for (text_cell token; next_token(&line, &token);) {
        const uint8_t *after = token.text.at + token.text.size;
        if (!token.quoted && memchr(token.text.at, ',', token.text.size) && line.size > 0 && *after == ' ' &&
            kind_of(token.text, "") == KIND_TIME)
            return true;
    }
    return false;
}

static bool is_other_date(slice cell) {
    return starts_with_other_date(cell) && scan_time(cell, &(instant){0}) == 0;
}

static bool has_value(const table_row *row) {
    for (size_t i = 0; i < MIN(row->count, MOST_COLUMNS); i++)
        if (is_value(row->cells[i].text) || is_other_date(row->cells[i].text)) return true;
    return false;
}

static fit try_dialect(const slice *lines, size_t count, dialect form, size_t wanted, table_row *row) {
    enum { MOST_COUNTED = 128 };
    size_t lines_of[MOST_COUNTED + 1] = {0}, rows_of[MOST_COUNTED + 1] = {0}, widest = 0, usual = 0;
    fit found = {0};
    for (size_t i = 0; i < count; i++) {
        size_t cells = split_line(lines[i], form, row);
        bool is_row = has_value(row);
        found.parted += cells > 1 || row->is_framed;
        found.with_value += is_row;
        found.with_wanted += wanted && is_value(cell_in(row, wanted - 1).text);
        lines_of[MIN(cells, MOST_COUNTED)]++;
        rows_of[MIN(cells, MOST_COUNTED)] += is_row;
        widest = MAX(widest, cells);
    }
    const size_t *counts = found.with_value ? rows_of : lines_of;
    for (size_t cells = 1; cells <= MOST_COUNTED; cells++)
        if (counts[cells] > counts[usual]) usual = cells;
    found.columns = usual == MOST_COUNTED ? widest : usual;
    found.agreeing = lines_of[usual];
    return found;
}

/* Higher is better, and 0 is no delimiter of these lines. */
static unsigned grade_of(fit it, size_t lines, size_t wanted, uint8_t delimiter) {
    bool is_bar = delimiter == '|' || delimiter == BOX_BAR;
    if (it.parted == 0 || 2 * it.parted + TITLES < lines ||
        (it.columns < 2 && !(is_bar && it.parted >= it.agreeing)))
        return 0;
    if (it.with_value == 0) return delimiter != ' ';
    bool is_regular = delimiter != ' ' && 10 * (it.agreeing + TITLES) >= 9 * lines && it.agreeing > 1;
    return is_regular || !wanted || 2 * it.with_wanted >= it.with_value ? 3 : 2;
}

/* Of equals the earlier wins, since decimals and prose have commas too, and everything has blanks. */
dialect choose_dialect(const slice *lines, size_t count, size_t wanted, table_row *scratch, size_t *columns) {
    static const uint8_t delimiters[] = {'\t', BOX_BAR, '|', ';', ',', ' '};
    dialect best = {.delimiter = NO_DELIMITER};
    fit best_fit = {.columns = 1};
    unsigned best_grade = 0;
    for (size_t i = 0; i < COUNT_OF(delimiters) && count > 0; i++) {
        dialect form = {.delimiter = delimiters[i], .joins_times = delimiters[i] == ' ' && !wanted};
        if (form.delimiter == ',' && has_comma_in_time(lines[count - 1])) continue;
        fit found = try_dialect(lines, count, form, wanted, scratch);
        unsigned grade = grade_of(found, count, wanted, form.delimiter);
        if (grade > best_grade || (grade == best_grade && grade > 0 && form.delimiter != ' ' &&
                                   found.agreeing > best_fit.agreeing)) {
            best = form;
            best_fit = found;
            best_grade = grade;
        }
    }
    *columns = best_fit.columns;
    return best;
}
