/* What the first lines of a text say about its form. */
#ifndef BITFLOOR_SURVEY_H
#define BITFLOOR_SURVEY_H

#include "datasets/readers/rows.h"
#include "datasets/readers/scanner.h"

typedef struct {
    slice header, first_row; /* either may have a NULL `at` */
    uint8_t delimiter;
} survey;

/* Fills the window, and leaves the source where it is. The header is the line that has `column`, if that is a
 * name; otherwise the fullest line of words before the first line of data. */
bool survey_text(source *in, const char *column, survey *found);

/* The cell with this name, in any letter case if none has it exactly; row->count if there is none. */
size_t find_cell_named(const table_row *row, const char *name);

bool is_column_number(const char *column);

#endif
