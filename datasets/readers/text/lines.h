/* What a line of text is, as far as the line alone can tell. */
#ifndef BITFLOOR_LINES_H
#define BITFLOOR_LINES_H

#include "datasets/readers/collect/reader.h"
#include "datasets/readers/text/cells.h"

/* From `at` to the end of its line, or of the window. */
text_span line_from(const uint8_t *at, const uint8_t *end);

bool starts_comment(text_span text);

/* As pandas prints it: "Name: id, dtype: int64". */
bool ends_series(text_span line);

/* A comment, a rule, a count of rows, or nothing but blanks and separators; *reason says which. */
bool is_decoration(text_span line, skip_reason *reason);

/* Among plain values, each of these parts two of them. */
static inline bool parts_values(uint8_t byte) {
    static const bool parts[256] = {
        [','] = true, [' '] = true, ['\t'] = true, [';'] = true, ['\r'] = true, ['|'] = true};
    return parts[byte];
}

typedef struct {
    text_span text; /* without its quotes */
    bool quoted;
} text_cell;

/* Takes the next of some plain values off the front of `rest`; false if there is none. A time is one value,
 * for all its blanks. */
bool next_token(text_span *rest, text_cell *token);

/* Whether a line has values, rather than words as a title or a header has. */
bool looks_like_data(text_span line);

/* Whether a title may as well be data: it holds values like those of the first row, or looks like a bad
 * one. */
bool is_doubtful_title(text_span title, text_span first_row);

/* A letter and a number up to `most`, as in V1 and x10. */
bool is_short_name(text_span word, size_t most);

/* The hash or UUID that a line starts with, as git and sha256sum print them; or an empty slice. */
text_span leading_hash(text_span line);
bool starts_with_hash(text_span line);

/* Whether a line starts with an index such as [6], as R prints a vector. */
bool starts_with_index(text_span line);

/* Whether a line begins lists in brackets. */
bool opens_brackets(text_span line);

#endif
