/* The first step of reading a table: bytes are split into rows and cells. */
#ifndef BITFLOOR_TEXT_ROWS_H
#define BITFLOOR_TEXT_ROWS_H

#include "datasets/readers/text/lines.h"

/* A delimiter of ' ' stands for any run of blanks, and BOX_BAR for the box-drawing bar. */
enum { BOX_BAR = 0xE2, NO_DELIMITER = '\n', MOST_COLUMNS = 4096 };

typedef struct {
    uint8_t delimiter;
    /* Between blanks, a date's cell takes in the time after it. Unless this is set, that time is the next
     * cell too, so that columns count as awk counts them. */
    bool joins_times;
    bool has_no_quotes; /* a quote is text like any other */
} dialect;

typedef struct {
    text_cell cells[MOST_COLUMNS];
    size_t count;
    size_t lines;        /* a quoted cell may hold line breaks */
    const uint8_t *next; /* the start of the row after */
    bool is_framed;      /* by bars at both ends, which part no cells */
    bool may_go_on;      /* it met the end of the bytes, and more of them could change it */
} table_row;

/* Cells past MOST_COLUMNS are counted but not kept. A quote that does not enclose a whole cell is text. */
void split_row(const uint8_t *at, const uint8_t *end, dialect form, table_row *row);

static inline size_t split_line(text_span line, dialect form, table_row *row) {
    split_row(line.at, line.at + line.size, form, row);
    return row->count;
}

/* An empty cell for a column that the row lacks. */
static inline text_cell cell_in(const table_row *row, size_t column) {
    return column < MIN(row->count, MOST_COLUMNS) ? row->cells[column] : (text_cell){{row->next, 0}, false};
}

/* A line, and those after it that a quoted cell runs on into, whatever the delimiter may be. */
text_span record_from(const uint8_t *start, const uint8_t *end);

/* Finds what parts a table's cells. */

/* From a sample of lines. `wanted` is the number of the column to be read, or 0; `scratch` is only worked in.
 * Sets *columns to the cells that most rows have. */
dialect choose_dialect(const text_span *lines, size_t count, size_t wanted, table_row *scratch,
                       size_t *columns);

#endif
