/* Splits the rows of a table into cells. */
#ifndef BITFLOOR_ROWS_H
#define BITFLOOR_ROWS_H

#include "datasets/readers/number.h"

/* A delimiter of ' ' stands for any run of blanks, and BOX_BAR for the box-drawing bar. */
enum { BOX_BAR = 0xE2, NO_DELIMITER = '\n', MOST_COLUMNS = 4096 };

typedef struct {
    slice text; /* trimmed, and without its quotes */
    bool quoted;
} table_cell;

typedef struct {
    table_cell cells[MOST_COLUMNS];
    size_t count;
    size_t lines;            /* a quoted cell may hold line breaks */
    const uint8_t *next;     /* the start of the row after */
    bool ends_line, is_open; /* a line break ended it; or a quote is still open */
} table_row;

/* Cells past MOST_COLUMNS are counted but not kept. Bars at both ends of a row are a frame, and part no
 * cells. */
void split_row(const uint8_t *at, const uint8_t *end, uint8_t delimiter, table_row *row);

/* The quote that closes a cell, or the end; two quotes stand for one. Adds the line breaks on the way to
 * *lines. */
const uint8_t *closing_quote(const uint8_t *at, const uint8_t *end, size_t *lines);

/* The delimiter that two lines, such as a header and a row, most plainly share. */
uint8_t choose_delimiter(slice first, slice second);

#endif
