#include "datasets/readers/text/rows.h"

#include "datasets/readers/text/cells.h"
#include "datasets/readers/text/times.h"

/* The size of the delimiter that starts here, or 0. */
BF_INLINE size_t delimiter_at(const uint8_t *at, uint8_t delimiter) {
    if (LIKELY(*at != delimiter)) return delimiter == ' ' && *at == '\t';
    return delimiter != BOX_BAR ? 1 : at[1] == 0x94 && at[2] == 0x82 ? 3 : 0;
}

BF_INLINE const uint8_t *after_blanks(const uint8_t *at, const uint8_t *end, uint8_t delimiter) {
    while (at < end && is_blank(*at) && (delimiter != '\t' || *at != '\t')) at++;
    return at;
}

/* The quote that closes a cell, or the end; two quotes stand for one. Adds the line breaks on the way to
 * *lines. */
static const uint8_t *closing_quote(const uint8_t *at, const uint8_t *end, size_t *lines) {
    for (; at < end && (*at != '"' || (at + 1 < end && at[1] == '"')); at += *at == '"' ? 2 : 1)
        *lines += *at == '\n';
    return at;
}

/* Returns the end of the cell, or NULL if these quotes do not enclose one. */
static const uint8_t *split_quoted(const uint8_t *at, const uint8_t *end, uint8_t delimiter, table_row *row,
                                   text_cell *found) {
    size_t lines = 0;
    const uint8_t *limit = delimiter == ' ' ? at + line_from(at, end).size : end,
                  *closing = closing_quote(at + 1, limit, &lines);
    row->may_go_on |= closing == end;
    if (closing == limit) return NULL;
    const uint8_t *after = delimiter == ' ' ? closing + 1 : after_blanks(closing + 1, end, delimiter);
    if (after < end && *after != '\n' && *after != '\r' && !delimiter_at(after, delimiter)) return NULL;
    row->lines += lines;
    *found = (text_cell){trimmed((text_span){at + 1, (size_t)(closing - at - 1)}), true};
    return after + (after < end && *after == '\r');
}

/* Eight bytes at a time: a byte that equals a stop becomes zero, and the lowest zero of a word can be found
 * at once. */
BF_INLINE const uint8_t *end_of_plain_cell(const uint8_t *at, const uint8_t *end, uint8_t delimiter) {
    const uint64_t each_byte = UINT64_C(0x0101010101010101);
    for (; at < end;) {
        uint64_t word = load_le64(at), a = word ^ '\n' * each_byte, b = word ^ delimiter * each_byte,
                 c = word ^ (delimiter == ' ' ? '\t' : '\n') * each_byte,
                 stops = (((a - each_byte) & ~a) | ((b - each_byte) & ~b) | ((c - each_byte) & ~c)) &
                         0x80 * each_byte;
        at += stops ? (unsigned)__builtin_ctzll(stops) / 8 : 8;
        if (stops && (at >= end || *at == '\n' || delimiter_at(at, delimiter))) break;
        at += stops != 0;
    }
    return MIN(at, end);
}

BF_INLINE const uint8_t *split_cell(const uint8_t *start, const uint8_t *end, dialect form, table_row *row) {
    text_cell found;
    const uint8_t *at = NULL;
    if (UNLIKELY(*start == '"') && start < end && !form.has_no_quotes && form.delimiter != '|' &&
        form.delimiter != BOX_BAR)
        at = split_quoted(start, end, form.delimiter, row, &found);
    if (!at) {
        const uint8_t *stop = at = end_of_plain_cell(start, end, form.delimiter);
        if (UNLIKELY(form.delimiter == ' ' && at - start == 10 && start[4] == '-')) {
            size_t time = scan_time((text_span){start, (size_t)(end - start)}, &(instant){0});
            stop = end_of_plain_cell(start + time, end, ' ');
            if (form.joins_times) at = stop;
        }
        while (stop > start && is_blank(stop[-1])) stop--;
        found = (text_cell){{start, (size_t)(stop - start)}, false};
    }
    if (row->count < MOST_COLUMNS) row->cells[row->count] = found;
    row->count++;
    return at;
}

void split_row(const uint8_t *at, const uint8_t *end, dialect form, table_row *row) {
    uint8_t delimiter = form.delimiter;
    row->count = 0;
    row->lines = 1;
    row->may_go_on = false;
    at = after_blanks(at, end, delimiter);
    text_span line =
        delimiter == '|' || delimiter == BOX_BAR ? trimmed(line_from(at, end)) : (text_span){at, 0};
    size_t bar = line.size > 1 ? delimiter_at(at, delimiter) : 0;
    row->is_framed = bar > 0 && line.size >= 2 * bar && delimiter_at(at + line.size - bar, delimiter);
    if (row->is_framed) at = after_blanks(at + bar, end, delimiter);

    for (;;) {
        at = split_cell(at, end, form, row);
        if (at == end || *at == '\n') break;
        at = after_blanks(MIN(at + delimiter_at(at, delimiter), end), end, delimiter);
        if ((row->is_framed || delimiter == ' ') && (at == end || *at == '\n')) break;
    }
    row->may_go_on |= at == end;
    row->next = at + (at < end);
}

text_span record_from(const uint8_t *start, const uint8_t *end) {
    text_span line = line_from(start, end);
    for (const uint8_t *at = start; (at = memchr(at, '"', (size_t)(start + line.size - at))); at++) {
        const uint8_t *before = at - (at > start + 1 && at[-1] == ' ');
        if (before > start && !is_one_of(before[-1], ",;\t")) continue;
        const uint8_t *closing = closing_quote(at + 1, end, &(size_t){0});
        if (closing == end || (closing + 1 < end && !is_one_of(closing[1], ",;\t\r\n"))) break;
        at = closing;
        if (at >= start + line.size) line.size = (size_t)(at - start) + line_from(at, end).size;
    }
    return line;
}

/* Each delimiter is tried on the sample. The best gives whole values in cells of their own, and the same
 * number of cells in line after line. */

enum { TITLES = 3 }; /* lines that may lack the delimiter, beyond half of all */

typedef struct {
    size_t columns;    /* of most lines with a value */
    size_t agreeing;   /* lines with that many cells */
    size_t with_value; /* lines with a value in any cell */
    size_t with_wanted, parted;
} fit;

/* The comma in "10:00:01,250 INFO" is a decimal sign. */
static bool has_comma_in_time(text_span line) {
    for (text_cell token; next_token(&line, &token);) {
        const uint8_t *after = token.text.at + token.text.size;
        if (!token.quoted && memchr(token.text.at, ',', token.text.size) && line.size > 0 && *after == ' ' &&
            kind_of(token.text, "") == KIND_TIME)
            return true;
    }
    return false;
}

static bool is_other_date(text_span cell) {
    return starts_with_other_date(cell) && scan_time(cell, &(instant){0}) == 0;
}

static bool has_value(const table_row *row) {
    for (size_t i = 0; i < MIN(row->count, MOST_COLUMNS); i++)
        if (is_value(row->cells[i].text) || is_other_date(row->cells[i].text)) return true;
    return false;
}

static fit try_dialect(const text_span *lines, size_t count, dialect form, size_t wanted, table_row *row) {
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
dialect choose_dialect(const text_span *lines, size_t count, size_t wanted, table_row *scratch,
                       size_t *columns) {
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
