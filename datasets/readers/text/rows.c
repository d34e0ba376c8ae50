/* Splits rows into cells, and chooses the delimiter. */
#include "datasets/readers/text/rows.h"

/* Returns the size of the delimiter at `at`, or 0 if there is none. */
BF_INLINE size_t delimiter_at(const uint8_t *at, uint8_t delimiter) {
    if (LIKELY(*at != delimiter)) return delimiter == ' ' && *at == '\t';
    return delimiter != BOX_BAR ? 1 : at[1] == 0x94 && at[2] == 0x82 ? 3 : 0;
}

/* Skips blanks, except for tabs if they are the delimiter. */
BF_INLINE const uint8_t *after_blanks(const uint8_t *at, const uint8_t *end, uint8_t delimiter) {
    while (at < end && is_blank(*at) && (delimiter != '\t' || *at != '\t')) at++;
    return at;
}

/* Returns the quote that closes a cell, or `end` if there is none. A doubled quote stands for one quote in
 * the cell. Adds the number of line breaks before the closing quote to *lines. */
static const uint8_t *closing_quote(const uint8_t *at, const uint8_t *end, size_t *lines) {
    for (; at < end && (*at != '"' || (at + 1 < end && at[1] == '"')); at += *at == '"' ? 2 : 1)
        *lines += *at == '\n';
    return at;
}

/* Stores the quoted cell at `at` and returns its end, or returns NULL if the quotes do not enclose a whole
 * cell. Where blanks separate cells, as in a log, a quoted cell cannot span lines. */
static const uint8_t *split_quoted(const uint8_t *at, const uint8_t *end, uint8_t delimiter, table_row *row,
                                   text_cell *cell) {
    size_t lines = 0;
    const uint8_t *limit = delimiter == ' ' ? at + line_from(at, end).size : end,
                  *closing = closing_quote(at + 1, limit, &lines);
    row->may_be_incomplete |= closing == end;
    if (closing == limit) return NULL;
    const uint8_t *after = delimiter == ' ' ? closing + 1 : after_blanks(closing + 1, end, delimiter);
    if (after < end && *after != '\n' && *after != '\r' && !delimiter_at(after, delimiter)) return NULL;
    row->lines += lines;
    *cell = (text_cell){trimmed((text_span){at + 1, (size_t)(closing - at - 1)}), true};
    return after + (after < end && *after == '\r');
}

/* Returns the next delimiter or LF, or `end`. It searches 8 bytes at a time. XOR turns each byte that it
 * looks for into zero, and (x - 0x01...) & ~x & 0x80... has its lowest set bit in the first zero byte of
 * x. */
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

/* Appends the cell at `start` to the row, and returns the cell's end. Tables drawn with bars have no
 * quoting. */
BF_INLINE const uint8_t *split_cell(const uint8_t *start, const uint8_t *end, table_dialect dialect,
                                    table_row *row) {
    text_cell cell;
    const uint8_t *at = NULL;
    if (UNLIKELY(*start == '"') && start < end && !dialect.has_no_quotes && dialect.delimiter != '|' &&
        dialect.delimiter != BOX_BAR)
        at = split_quoted(start, end, dialect.delimiter, row, &cell);
    if (!at) {
        const uint8_t *stop = at = end_of_plain_cell(start, end, dialect.delimiter);
        if (UNLIKELY(dialect.syntax && dialect.syntax->time_format
                         ? at > start
                         : dialect.delimiter == ' ' && at - start == 10 && start[4] == '-')) {
            size_t time = scan_time_in(dialect.syntax, line_from(start, end), &(parsed_time){0});
            if (start + time > at) stop = end_of_plain_cell(start + time, end, dialect.delimiter);
            if (dialect.joins_times) at = stop;
        }
        while (stop > start && is_blank(stop[-1])) stop--;
        cell = (text_cell){{start, (size_t)(stop - start)}, false};
    }
    if (row->count < MAX_COLUMNS) row->cells[row->count] = cell;
    row->count++;
    return at;
}

void split_row(const uint8_t *at, const uint8_t *end, table_dialect dialect, table_row *row) {
    uint8_t delimiter = dialect.delimiter;
    row->count = 0;
    row->lines = 1;
    row->may_be_incomplete = false;
    at = after_blanks(at, end, delimiter);
    text_span line =
        delimiter == '|' || delimiter == BOX_BAR ? trimmed(line_from(at, end)) : (text_span){at, 0};
    size_t bar = line.size > 1 ? delimiter_at(at, delimiter) : 0;
    row->is_framed = bar > 0 && line.size >= 2 * bar && delimiter_at(at + line.size - bar, delimiter);
    if (row->is_framed) at = after_blanks(at + bar, end, delimiter);

    for (;;) {
        at = split_cell(at, end, dialect, row);
        if (at == end || *at == '\n') break;
        at = after_blanks(MIN(at + delimiter_at(at, delimiter), end), end, delimiter);
        if ((row->is_framed || delimiter == ' ') && (at == end || *at == '\n')) break;
    }
    row->may_be_incomplete |= at == end;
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

/* ---- Choosing the delimiter ----
 *
 * Each candidate is tried on the sample. The right one puts values into cells of their own, and gives most
 * lines the same number of cells. */

enum { ALLOWED_TITLES = 3 }; /* odd lines that a sample may have without counting against a delimiter */

/* How well a dialect fits the sample. All members but the first count lines. */
typedef struct {
    size_t columns;     /* the most common number of cells among the lines with a value */
    size_t agreeing;    /* lines with that many cells */
    size_t with_value;  /* lines with a value in any cell */
    size_t with_wanted; /* lines with a value in the wanted column */
    size_t with_digit;  /* lines with a value that has a digit, which a hex word such as "a" lacks */
    size_t delimited;   /* lines that contain the delimiter */
} dialect_fit;

/* Returns whether the line has a time with a decimal comma, as in "2031-03-04 10:00:01,250 INFO". Such a
 * comma is not a delimiter. A blank or a zone must follow the digits, or they could be the next cell. */
static bool has_comma_in_time(text_span line) {
    for (text_cell token; next_token(&line, &token);) {
        const uint8_t *after = token.text.at + token.text.size,
                      *comma = memchr(token.text.at, ',', token.text.size);
        if (token.quoted || !comma || kind_of(token.text, "") != KIND_TIME) continue;
        bool has_zone = !parse_plain((text_span){comma + 1, (size_t)(after - comma - 1)}, &(uint64_t){0});
        if (has_zone || (line.size > 0 && *after == ' ')) return true;
    }
    return false;
}

static bool is_other_date(text_span cell) {
    return starts_with_other_date(cell) && scan_time(cell, &(parsed_time){0}) == 0;
}

static bool has_value(const table_row *row, const cell_syntax *syntax, size_t least_digits) {
    for (size_t i = 0; i < MIN(row->count, MAX_COLUMNS); i++) {
        text_span cell = row->cells[i].text;
        if (digits_in(cell) >= least_digits && (is_data_cell(syntax, cell) || is_other_date(cell)))
            return true;
    }
    return false;
}

static dialect_fit try_dialect(const text_span *lines, size_t count, table_dialect dialect, size_t wanted,
                               table_row *row) {
    enum { MAX_COUNTED_CELLS = 128 };
    size_t lines_of[MAX_COUNTED_CELLS + 1] = {0}, rows_of[MAX_COUNTED_CELLS + 1] = {0}, widest = 0, usual = 0;
    dialect_fit fit = {0};
    for (size_t i = 0; i < count; i++) {
        size_t cells = split_line(lines[i], dialect, row);
        bool is_row = has_value(row, dialect.syntax, 0);
        fit.delimited += cells > 1 || row->is_framed;
        fit.with_value += is_row;
        fit.with_digit += is_row && has_value(row, dialect.syntax, 1);
        fit.with_wanted += wanted && is_data_cell(dialect.syntax, cell_in(row, wanted - 1).text);
        lines_of[MIN(cells, MAX_COUNTED_CELLS)]++;
        rows_of[MIN(cells, MAX_COUNTED_CELLS)] += is_row;
        widest = MAX(widest, cells);
    }
    const size_t *counts = fit.with_value ? rows_of : lines_of;
    for (size_t cells = 1; cells <= MAX_COUNTED_CELLS; cells++)
        if (counts[cells] > counts[usual]) usual = cells;
    fit.columns = usual == MAX_COUNTED_CELLS ? widest : usual;
    fit.agreeing = lines_of[usual];
    return fit;
}

/* Grades a delimiter:
 *
 *   0  it does not apply: it is missing from over half of the lines, or gives only one column
 *   1  it splits the lines, but no cell is a value
 *   2  it gives values, but irregular rows, and the wanted column mostly has no value
 *   3  it gives values, in regular rows or in the wanted column if there is one */
static unsigned grade_of(dialect_fit fit, size_t lines, size_t wanted, uint8_t delimiter) {
    bool is_bar = delimiter == '|' || delimiter == BOX_BAR;
    if (fit.delimited == 0 || 2 * fit.delimited + ALLOWED_TITLES < lines ||
        (fit.columns < 2 &&
         !(is_bar && 2 * fit.delimited > fit.agreeing && fit.delimited + ALLOWED_TITLES >= fit.agreeing)))
        return 0;
    if (fit.with_value == 0) return delimiter != ' ';
    bool is_regular =
        delimiter != ' ' && 10 * (fit.agreeing + ALLOWED_TITLES) >= 9 * lines && fit.agreeing > 1;
    return is_regular || !wanted || 2 * fit.with_wanted >= fit.with_value ? 3 : 2;
}

/* Returns whether blanks fit a log under --hex better than another delimiter does, whose only values are
 * words of the log's prose, as the b in "INFO 1f a; b". */
static bool has_only_hex_words(dialect_fit other, dialect_fit blanks) {
    return other.with_digit == 0 && blanks.with_wanted >= MAX(other.with_wanted, 1);
}

/* The highest grade wins, and then the most lines that agree. In a tie the earlier candidate wins, because
 * commas also occur in decimals and prose, and blanks occur in everything. */
table_dialect choose_dialect(const text_span *lines, size_t count, dialect_hints hints, table_row *scratch,
                             size_t *columns) {
    size_t wanted = hints.wanted;
    static const uint8_t delimiters[] = {'\t', BOX_BAR, '|', ';', ',', ' '};
    table_dialect best = {.delimiter = NO_DELIMITER, .syntax = hints.syntax};
    dialect_fit best_fit = {.columns = 1};
    unsigned best_grade = 0;
    for (size_t i = 0; i < COUNT_OF(delimiters) && count > 0; i++) {
        table_dialect dialect = {.delimiter = delimiters[i],
                                 .joins_times = delimiters[i] == ' ' && !wanted,
                                 .syntax = hints.syntax};
        if (dialect.delimiter == ',' && (hints.has_commas_in_cells || has_comma_in_time(lines[count - 1])))
            continue;
        dialect_fit fit = try_dialect(lines, count, dialect, wanted, scratch);
        unsigned grade = grade_of(fit, count, wanted, dialect.delimiter);
        bool wins_tie = dialect.delimiter != ' '
                            ? fit.agreeing > best_fit.agreeing
                            : hints.syntax && hints.syntax->is_hex && has_only_hex_words(best_fit, fit);
        if (grade > best_grade || (grade == best_grade && grade > 0 && wins_tie)) {
            best = dialect;
            best_fit = fit;
            best_grade = grade;
        }
    }
    *columns = best_fit.columns;
    return best;
}
