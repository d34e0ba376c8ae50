/* Classifies single lines of text, without looking at the lines around them.
 *
 * *Decoration* is any line that carries no data wherever it stands: a comment, a rule, a row count or a blank
 * line. A *title* is any other line above the data that is not a table's header. *Plain values* are values
 * with separators between them, outside a table or brackets. */
#ifndef BITFLOOR_LINES_H
#define BITFLOOR_LINES_H

#include "datasets/readers/collect/reader.h"
#include "datasets/readers/text/cells.h"

/* Returns the text from `at` up to the next LF, or up to `end` if there is none. */
text_span line_from(const uint8_t *at, const uint8_t *end);

/* Returns whether the text starts with a comment mark, such as # or //, or with a Markdown code fence. */
bool starts_comment(text_span text);

/* Returns whether the line is the footer that pandas prints under a Series: "Name: id, dtype: int64". */
bool is_series_footer(text_span line);

/* Returns whether the line is decoration, and if so stores its kind in *reason. A line of only blanks and
 * separators counts as a rule. */
bool is_decoration(text_span line, skip_reason *reason);

/* Returns whether the byte separates plain values. */
static inline bool is_value_separator(uint8_t byte) {
    static const bool separates[256] = {
        [','] = true, [' '] = true, ['\t'] = true, [';'] = true, ['\r'] = true, ['|'] = true};
    return separates[byte];
}

/* A cell of a table, or a token of any other layout. */
typedef struct {
    text_span text; /* without its quotes */
    bool quoted;
} text_cell;

/* Removes the next token from the front of `rest`, and returns false if there is none. A token is quoted, or
 * ends at a value separator. A time is one token even if it contains a space or a comma, and so is a
 * number with a decimal comma if the syntax has those. */
bool next_token_in(const cell_syntax *syntax, text_span *rest, text_cell *token);

/* Calls next_token_in with the usual syntax. */
static inline bool next_token(text_span *rest, text_cell *token) {
    return next_token_in(NULL, rest, token);
}

/* Returns the number of tokens in the text if they are all values of one kind, and otherwise 0. */
size_t values_in_cell(const cell_syntax *syntax, text_span text);

/* Returns whether the text is a time and a suffix that is not read, as in "10:00:01 PM". */
bool is_time_with_suffix(text_span text);

/* Returns whether a cell is certainly a list: values in brackets, or more than two values. Two are not
 * enough, because "1,5" may be a decimal and "7,118" may have a thousands separator. */
bool can_only_be_list(const cell_syntax *syntax, text_span text);

/* Returns whether a whole cell of a table is data: a value in the syntax or in the usual one, a number with a
 * decimal comma, a list, or a time with a suffix. */
bool is_data_cell(const cell_syntax *syntax, text_span text);

/* Returns whether the line consists mainly of values, unlike a title or a header. */
bool looks_like_data(text_span line);

/* Returns whether a title may really be data, because it contains values like those of the first row or
 * looks like a mistyped value. */
bool is_doubtful_title(text_span title, text_span first_row);

/* Returns whether the line has digits and an odd number of quotes, as a row with a damaged value may. */
bool has_stray_quote(text_span line);

/* Returns whether the word is a letter followed by a number up to `most`, like the column names V1 and
 * x10. */
bool is_short_name(text_span word, size_t most);

/* Returns the line's first word, which is where git and sha256sum print a hash. The word is not checked. */
text_span leading_hash(text_span line);

/* Returns whether the line's first word is a hash or a UUID. */
bool starts_with_hash(text_span line);

/* Returns whether the line starts with an index such as [6], as the lines of a vector printed by R do. */
bool starts_with_index(text_span line);

/* Returns whether the line starts lists in brackets, or JSON. */
bool opens_brackets(text_span line);

#endif
