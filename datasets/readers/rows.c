#include "datasets/readers/rows.h"

#include "datasets/readers/scanner.h"

/* The size of the delimiter that starts here, or 0. */
BF_INLINE size_t delimiter_at(const uint8_t *at, uint8_t delimiter) {
    if (LIKELY(*at != delimiter)) return delimiter == ' ' && *at == '\t';
    return delimiter != BOX_BAR ? 1 : at[1] == 0x94 && at[2] == 0x82 ? 3 : 0;
}

BF_INLINE const uint8_t *after_blanks(const uint8_t *at, const uint8_t *end, uint8_t delimiter) {
    while (at < end && is_blank(*at) && (delimiter != '\t' || *at != '\t')) at++;
    return at;
}

const uint8_t *closing_quote(const uint8_t *at, const uint8_t *end, size_t *lines) {
    for (; at < end && (*at != '"' || (at + 1 < end && at[1] == '"')); at += *at == '"' ? 2 : 1)
        *lines += *at == '\n';
    return at;
}

BF_INLINE const uint8_t *split_cell(const uint8_t *at, const uint8_t *end, uint8_t delimiter,
                                    table_row *row) {
    const uint8_t *start = at, *closing = NULL;
    if (UNLIKELY(*at == '"') && at < end && delimiter != '|' && delimiter != BOX_BAR) {
        at = closing = closing_quote(at + 1, end, &row->lines);
        row->is_open = at == end;
    }
    while (at < end && *at != '\n' && !delimiter_at(at, delimiter)) at++;
    const uint8_t *stop = at;
    while (stop > start && is_blank(stop[-1])) stop--;
    table_cell found = {{start, (size_t)(stop - start)}, false};
    if (closing && closing + 1 == stop)
        found = (table_cell){trimmed((slice){start + 1, found.text.size - 2}), true};
    if (row->count < MOST_COLUMNS) row->cells[row->count] = found;
    row->count++;
    return at;
}

void split_row(const uint8_t *at, const uint8_t *end, uint8_t delimiter, table_row *row) {
    row->count = 0;
    row->lines = 1;
    row->is_open = false;
    at = after_blanks(at, end, delimiter);
    slice line = delimiter == '|' || delimiter == BOX_BAR ? trimmed(line_from(at, end)) : (slice){at, 0};
    size_t bar = line.size > 1 ? delimiter_at(at, delimiter) : 0;
    bool framed = bar > 0 && line.size >= 2 * bar && delimiter_at(at + line.size - bar, delimiter);
    if (framed) at = after_blanks(at + bar, end, delimiter);

    for (;;) {
        at = split_cell(at, end, delimiter, row);
        if (at == end || *at == '\n') break;
        at = after_blanks(at + delimiter_at(at, delimiter), end, delimiter);
        if ((framed || delimiter == ' ') && (at == end || *at == '\n')) break;
    }
    row->ends_line = at < end;
    row->next = at + row->ends_line;
}

static size_t count_delimiters(slice line, uint8_t delimiter) {
    size_t count = 0;
    bool quoted = false;
    for (size_t i = 0; i < line.size; i++) {
        quoted ^= line.at[i] == '"';
        count += !quoted && delimiter_at(line.at + i, delimiter);
    }
    return count;
}

/* The comma comes last, since decimals and prose have commas too. */
uint8_t choose_delimiter(slice first, slice second) {
    static const uint8_t delimiters[] = {'\t', BOX_BAR, '|', ';', ','};
    for (size_t i = 0; i < COUNT_OF(delimiters); i++)
        if (count_delimiters(first, delimiters[i]) > 0 &&
            count_delimiters(first, delimiters[i]) == count_delimiters(second, delimiters[i]))
            return delimiters[i];
    for (size_t i = 0; i < COUNT_OF(delimiters); i++)
        if (count_delimiters(first, delimiters[i]) > 0 && count_delimiters(second, delimiters[i]) > 0)
            return delimiters[i];
    return ' ';
}
