/* Which column to read, and which to group by: the same rules for a table and for JSON records. */
#ifndef BITFLOOR_TEXT_COLUMNS_H
#define BITFLOOR_TEXT_COLUMNS_H

#include "datasets/readers/collect/reader.h"
#include "datasets/readers/text/cells.h"
#include "datasets/readers/text/lines.h"

/* What a sample's cells of one column hold. Starts as {.name = name}. */
typedef struct {
    text_span name; /* empty if it has none */
    size_t filled, fractions, of_kind[NO_KIND];
    size_t lists;      /* cells that can only be lists, such as [1, 2] or 3,17,256 */
    size_t rows;       /* empty ones too */
    size_t in_step[2]; /* rows that hold their own number, from 0 and from 1 */
    bool has_leading_zeros;
    text_span first; /* that is filled */
} column_tally;

void tally_cell(column_tally *column, text_cell one);

typedef struct {
    size_t value, group; /* indexes; the second is SIZE_MAX without --group-by */
    cell_kind kind;      /* NO_KIND where the first value is to decide */
    bool holds_lists;
} column_choice;

/* Follows --column and --group-by; else takes the only column that can be read, unless `must_be_told`. Sets
 * state->description, in which the file is called `what`. Fails with the columns that there are. */
bool choose_columns(read_state *state, const char *file, const char *what, const column_tally *columns,
                    size_t count, bool must_be_told, column_choice *chosen);

/* The number that an option gives, from 1; or 0 for a name or NULL. */
size_t column_number(const char *option);

#endif
