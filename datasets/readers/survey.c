#include "datasets/readers/survey.h"

#include <stdlib.h>

#include "common/memory.h"

bool is_column_number(const char *column) {
    return strspn(column, "0123456789") == strlen(column);
}

size_t find_cell_named(const table_row *row, const char *name) {
    size_t found = row->count;
    for (size_t i = MIN(row->count, MOST_COLUMNS); i-- > 0;) {
        slice text = row->cells[i].text;
        if (text.size != strlen(name) || strncasecmp((const char *)text.at, name, text.size) != 0) continue;
        if (found == row->count || memcmp(text.at, name, text.size) == 0) found = i;
    }
    return found;
}

/* A line, and those after it that a quoted cell runs on into. */
static slice record_from(const uint8_t *start, const source *in) {
    slice line = line_from(start, in->end);
    for (const uint8_t *at = start; at < start + line.size; at++) {
        if (*at != '"' || (at > start && !is_one_of(at[-1], ",;\t"))) continue;
        const uint8_t *closing = closing_quote(at + 1, in->end, &(size_t){0});
        if (closing == in->end || (closing + 1 < in->end && !is_one_of(closing[1], ",;\t\r\n"))) break;
        at = closing;
        if (at >= start + line.size) line.size = (size_t)(at - start) + line_from(at, in->end).size;
    }
    return line;
}

static slice next_line(slice line, const source *in) {
    return record_from(MIN(line.at + line.size + 1, in->end), in);
}

static size_t cells_in(slice line, uint8_t delimiter, table_row *row) {
    split_row(line.at, line.at + line.size, delimiter, row);
    return row->count;
}

static slice line_with_name(const source *in, const char *name, table_row *row) {
    enum { MOST_LINES = 50 };
    slice line = record_from(in->at, in);
    for (size_t i = 0; i < MOST_LINES && line.at < in->end; i++, line = next_line(line, in)) {
        slice bare = trimmed(line);
        if (bare.size > 0 && *bare.at == '#') bare = (slice){bare.at + 1, bare.size - 1};
        uint8_t delimiters[] = {choose_delimiter(bare, bare), ',', NO_DELIMITER};
        for (size_t d = 0; d < COUNT_OF(delimiters); d++)
            if (cells_in(bare, delimiters[d], row) > find_cell_named(row, name))
                return (slice){bare.at, (size_t)(line.at + line.size - bare.at)};
    }
    return (slice){0};
}

static bool is_first_row(slice line) {
    return looks_like_data(line) || starts_with_hash(line) || opens_brackets(line);
}

/* Words parted by blanks, as in "alice smith 7", look like data only by their company. */
static bool ends_in_number(slice line) {
    line = trimmed(line);
    size_t start = line.size;
    while (start > 0 && !is_blank(line.at[start - 1])) start--;
    return !is_decoration(line) &&
           parse_number((slice){line.at + start, line.size - start}, "").kind == EXACT;
}

static slice first_line_that(bool (*test)(slice), slice line, const source *in) {
    while (line.at < in->end && !test(line)) line = next_line(line, in);
    return line.at < in->end ? line : (slice){0};
}

static bool has_content(slice line) {
    return !is_decoration(line);
}

static size_t filled_cells(const table_row *row) {
    size_t filled = 0;
    for (size_t i = 0; i < MIN(row->count, MOST_COLUMNS); i++) filled += row->cells[i].text.size > 0;
    return filled;
}

/* The first line with as many cells as a row has, and most of them filled: what lies between it and the first
 * number is then data with its value missing. Failing that, the last line of words. */
static slice header_before(slice first_row, const source *in, table_row *row) {
    slice last = {0};
    for (slice line = record_from(in->at, in); line.at < first_row.at; line = next_line(line, in)) {
        if (is_decoration(line)) continue;
        uint8_t delimiter = choose_delimiter(line, first_row);
        size_t columns = cells_in(first_row, delimiter, row);
        if (delimiter != ' ' && cells_in(line, delimiter, row) == columns && 2 * filled_cells(row) > columns)
            return line;
        last = line;
    }
    return last;
}

bool survey_text(source *in, const char *column, survey *found) {
    if (!source_want(in, MAX_LINE_BYTES)) return false;
    table_row *row = allocate(1, sizeof *row);
    slice top = record_from(in->at, in);
    *found = (survey){.header =
                          column && !is_column_number(column) ? line_with_name(in, column, row) : (slice){0}};
    if (found->header.at) {
        found->first_row = first_line_that(has_content, next_line(found->header, in), in);
    } else {
        found->first_row = first_line_that(is_first_row, top, in);
        if (!found->first_row.at) found->first_row = first_line_that(ends_in_number, top, in);
        if (found->first_row.at) found->header = header_before(found->first_row, in, row);
    }
    slice second = found->first_row.at ? found->first_row : found->header;
    found->delimiter = choose_delimiter(found->header.at ? found->header : second, second);
    /* Over lone values, a header is one name, blanks and all. */
    if (found->first_row.at && found->delimiter == ' ' && cells_in(found->first_row, ' ', row) == 1)
        found->delimiter = NO_DELIMITER;
    free(row);
    return true;
}
