#include "datasets/readers/text/rows.h"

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
    *found = (text_cell){trimmed((slice){at + 1, (size_t)(closing - at - 1)}), true};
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
            size_t time = scan_time((slice){start, (size_t)(end - start)}, &(instant){0});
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
    slice line = delimiter == '|' || delimiter == BOX_BAR ? trimmed(line_from(at, end)) : (slice){at, 0};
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

slice record_from(const uint8_t *start, const uint8_t *end) {
    slice line = line_from(start, end);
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
