/* The state and the steps that the readers of all text layouts share: refilling the window, counting lines,
 * taking cells, skipping lines, and warning of other interpretations. */
#ifndef BITFLOOR_TEXT_SCANNER_H
#define BITFLOOR_TEXT_SCANNER_H

#include "datasets/readers/collect/column_set.h"
#include "datasets/readers/text/lines.h"

/* The limit on a token's length. If the window has this many bytes, it contains the whole next token. */
enum { LONGEST_TOKEN = 4096 };

/* Tracks a spelling with two meanings. For example, 17.000 may be 17 or 17000, until another cell of the
 * file, such as 3.0, allows only one of them. */
typedef struct {
    uint64_t line;    /* of the first ambiguous cell, or 0 */
    bool is_resolved; /* some cell had only one meaning */
} scanner_ambiguity;

/* The reading of one text file. */
typedef struct {
    read_state *state;
    source *in;
    uint64_t line;  /* the current line, counting from 1 */
    cell_kind kind; /* of all the file's values; NO_KIND until the survey or the first value decides */
    const cell_syntax *syntax;        /* NULL unless --time-format, --decimals or --hex was given */
    const char *thousands_separators; /* those that --format thousands allows, or NULL */
    size_t first_value, first_list;   /* the collector's counts before this file */
    size_t count_at_refill;           /* the collector's values plus lists at the last refill */
    bool lines_are_lists;             /* --format lists applies, so a line without values is an empty list */
    uint64_t first_blank_line;        /* the first blank line that became an empty list, or 0 */
    size_t position;                  /* the cells so far in the current vector printed by R */
    bool has_names;                   /* some line had more text after its hash */
    bool has_leading_zeros;           /* the survey saw leading zeros among the values */
    scanner_ambiguity point;          /* 17.000: a decimal point or a thousands separator */
    scanner_ambiguity comma;          /* "112,340": a thousands separator or a list */
    scanner_ambiguity exponent;       /* 22e4: an exponent or hex digits */
    uint8_t decimal_sign;             /* under --decimals, the sign of the first cell that had one, or 0 */
    uint64_t row_count_line;          /* the first row count that came after a value, or 0 */
    size_t values_before_row_count;
} scanner;

/* Returns a scanner at the first line of a file. */
scanner start_scanning(read_state *state, source *in);

/* Ends the last list, adds the kind of the values to the description, and reports any ambiguity that the file
 * did not resolve as a warning or a failure. */
bool finish_scanning(scanner *scan);

/* Returns a scanner for one of several columns, which shares the source of the lead's scanner. The reader
 * sets its line before it passes a cell. */
scanner start_column_scanning(const scanner *lead, read_state *column);

/* Does what finish_scanning does for such a scanner. Also fails if an optional column has turned out to have
 * values other than integers and times. */
bool finish_column_scanning(scanner *scan);

/* Returns the number of values that this file has given. */
static inline size_t values_so_far(const scanner *scan) {
    return values_collected(scan->state) - scan->first_value;
}

/* Returns whether the file's values are integers, so that plain digits may go straight to the collector. */
static inline bool takes_integers(const scanner *scan) {
    return (scan->kind == KIND_INTEGER || scan->kind == KIND_RANGE) && !scan->syntax;
}

/* Fills the window as source_want does. It also fails after MAX_BYTES_WITHOUT_VALUE bytes without a value. */
bool scan_more(scanner *scan, size_t size);

/* Puts the file's name and the current line before the last failure's message. Returns false. */
bool fail_on_line(const scanner *scan);

/* Fails with a message about the current line. */
PRINTF_LIKE(2) bool refuse_line(const scanner *scan, const char *format, ...);

/* Adds a warning about a line of the file. */
PRINTF_LIKE(3) void warn_of_line(const scanner *scan, uint64_t line, const char *format, ...);

/* Counts some text on the current line as skipped. */
void note_skipped_text(const scanner *scan, skip_reason reason, text_span text);

/* Collects a cell's values, or counts the cell as empty. It follows --time-format, --decimals and
 * --hex. A failure names the line, and ends with a command if an option would read the cell. */
bool take_cell(scanner *scan, text_cell cell);

/* Does what take_cell does for a cell of the line that starts at `line_start` in the window. A failure may
 * then suggest --extract or --time-format. `is_delimited` says that a delimiter other than blanks ends the
 * cell. */
bool take_cell_of_line(scanner *scan, text_cell cell, const uint8_t *line_start, bool is_delimited);

/* Adds advice on reading a log to the last failure's message, unless that message already ends with a command
 * or no advice is known. The parameters are those of advise_on_log. Returns whether it added any. */
bool add_log_advice(const scanner *scan, const uint8_t *line_start, text_span cell, bool is_delimited);

/* Does what take_cell does for each value of a cell such as "[3, 17]". It does not end the list. */
bool take_list_cell(scanner *scan, text_span text);

/* Ends the open list, even if it is empty. A failure names the line. */
bool end_scanned_list(scanner *scan);

/* Ends the open list if it has any values. */
bool close_list(scanner *scan);

/* Moves to the LF that ends the current line, however long the line is. */
bool skip_to_line_end(scanner *scan);

/* Moves to the start of the next line. */
bool skip_line(scanner *scan);

/* Skips the current line and counts it in the account. If lines are lists, a blank line becomes an empty list
 * instead. */
bool skip_and_count_line(scanner *scan, skip_reason reason);

/* Warns if the file's lists look like the rows of a table. `list_format` is the --format that confirms that
 * they are lists. */
void warn_if_rows(const scanner *scan, const char *list_format);

/* Warns if the file's lists, one per line, look like a single list: either one that was wrapped, or one value
 * per line with a few exceptions. */
void warn_if_one_list(const scanner *scan);

#endif
