/* Chooses the columns to read and the column to group by. Text tables, JSON records and columnar files
 * follow the same rules. */
#ifndef BITFLOOR_TEXT_COLUMNS_H
#define BITFLOOR_TEXT_COLUMNS_H

#include "datasets/readers/collect/column_set.h"
#include "datasets/readers/text/lines.h"

/* Counts what one column contains in a sample of the rows. Initialise it as {.name = name, .syntax =
 * syntax}. */
typedef struct {
    text_span name; /* empty if the column has none */
    const cell_syntax *syntax;
    size_t rows;   /* all cells */
    size_t filled; /* cells that are not missing */
    size_t of_kind[NO_KIND], fractions;
    size_t pairs;          /* cells such as 3,17, which may be decimals or lists */
    size_t hex;            /* cells that consist of hex digits */
    size_t lists;          /* cells that can only be lists, such as [1, 2] or 3,17,256 */
    size_t bracketed;      /* those of the lists that are in square or curly brackets */
    size_t row_numbers[2]; /* cells that equal the number of their row, counting from 0 and from 1 */
    unsigned decimals;     /* the most digits that a fraction has after its decimal sign */
    bool has_leading_zeros;
    text_span first;  /* the first filled cell */
    const char *type; /* what the cells are, such as "booleans", if the format says so; or NULL */
} column_tally;

/* Adds the cell of the next row to the tally. */
void tally_cell(column_tally *column, text_cell cell);

typedef struct {
    read_state *state; /* receives the values */
    size_t value;      /* the index of the column to read */
    size_t group;      /* the index of the column to group by, or SIZE_MAX */
    cell_kind kind;    /* of the values; NO_KIND if the first value is to decide */
    bool has_lists;    /* each cell is a list */
} column_choice;

/* Returns the name in a header's cell. Within quotes, a doubled quote stands for one. */
text_span name_in_cell(text_cell cell);

/* Chooses the columns that --column and --group-by name. Without --column it chooses the only column that can
 * be read, unless `needs_option` forbids a guess. Sets state->description, in which the file is called
 * `layout_name`. On failure the message lists the columns. */
bool choose_columns(read_state *state, const char *file, const char *layout_name, const column_tally *columns,
                    size_t count, bool needs_option, column_choice *chosen);

typedef struct {
    column_choice *items;
    size_t count;
} column_choices;

/* Chooses every column that the state is to read. That is the one of choose_columns, or if the state is a
 * lead, those of its column_set that are not left out. The caller frees the items, even after a failure. */
bool choose_all_columns(read_state *state, const char *file, const char *layout_name,
                        const column_tally *columns, size_t count, bool needs_option, column_choices *chosen);

/* Judges one of several columns by its sample in the current file. Leaves an optional column out unless it
 * has integers or times, and decides whether --time-format, --decimals or --hex applies to it. Returns
 * whether the column is to be read. */
bool admit_column(const read_state *lead, read_state *state, const column_tally *column);

/* Returns the column number that an option gives, counting from 1, or 0 if the option is a name or NULL. */
size_t column_number(const char *option);

/* Returns whether --column, --all-columns or --group-by was given. */
static inline bool names_a_column(const read_state *state) {
    return state->column || state->group_by || state->columns;
}

#endif
