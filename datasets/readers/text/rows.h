/* Splits a table's text into rows and cells, and detects the delimiter between the cells. */
#ifndef BITFLOOR_ROWS_H
#define BITFLOOR_ROWS_H

#include "datasets/readers/text/lines.h"

/* Two special delimiters. BOX_BAR is the first byte of the box-drawing character U+2502, and stands for all
 * three of its bytes. With NO_DELIMITER, each line is one cell. */
enum { BOX_BAR = 0xE2, NO_DELIMITER = '\n' };

enum { MAX_COLUMNS = 4096 };

typedef struct {
    uint8_t delimiter; /* ' ' stands for any run of blanks */
    /* Where blanks separate cells, the cell of a date includes the time of day after it. If this is false,
     * the time of day is also the next cell, so that columns are numbered as awk numbers them. */
    bool joins_times;
    bool has_no_quotes; /* quotes are ordinary characters */
    const cell_syntax
        *syntax; /* a time in its --time-format is one cell, even if it contains the delimiter */
} table_dialect;

typedef struct {
    text_cell cells[MAX_COLUMNS];
    size_t count;           /* of cells; those after MAX_COLUMNS are counted but not stored */
    size_t lines;           /* more than 1 if a quoted cell contains line breaks */
    const uint8_t *next;    /* the start of the next row */
    bool is_framed;         /* the row starts and ends with a bar, and those bars separate no cells */
    bool may_be_incomplete; /* splitting reached `end`, so more text could change the row */
} table_row;

/* Splits the row that starts at `at`. A quote that does not enclose a whole cell is ordinary text. The text
 * must be in a source's window, because up to 8 bytes after `end` are loaded. */
void split_row(const uint8_t *at, const uint8_t *end, table_dialect dialect, table_row *row);

/* Splits a line as a row, and returns its number of cells. */
static inline size_t split_line(text_span line, table_dialect dialect, table_row *row) {
    split_row(line.at, line.at + line.size, dialect, row);
    return row->count;
}

/* Returns the cell in a column, counting from 0, or an empty cell if the row is too short. */
static inline text_cell cell_in(const table_row *row, size_t column) {
    return column < MIN(row->count, MAX_COLUMNS) ? row->cells[column] : (text_cell){{row->next, 0}, false};
}

/* Returns the line at `start`, extended over any further lines that a quoted cell spans. It is for use before
 * the delimiter is known. */
text_span record_from(const uint8_t *start, const uint8_t *end);

/* What is known about a table before its delimiter is chosen. */
typedef struct {
    const cell_syntax *syntax;
    size_t wanted;            /* the number that --column gives, or 0 */
    bool has_commas_in_cells; /* commas are decimal signs or make lists, and so are not the delimiter */
} dialect_hints;

/* Returns the dialect that fits a sample of lines best, and stores the usual number of cells in *columns.
 * `scratch` is working memory. */
table_dialect choose_dialect(const text_span *lines, size_t count, dialect_hints hints, table_row *scratch,
                             size_t *columns);

#endif
