/* Reading several columns of a table in one pass, for --all-columns and a repeated --column.
 *
 * The read_state that a reader is given is then the *lead*. The lead collects no values, and its account has
 * only what concerns the whole file, such as comments. Each column has a read_state of its own, which lasts
 * through all files of the table. A reader splits each row once, and passes each cell to its column's state.
 *
 * If a cell cannot be read, the reader calls give_up_column. Under --all-columns that leaves the column out,
 * and the other columns go on. */
#ifndef BITFLOOR_COLUMN_SET_H
#define BITFLOOR_COLUMN_SET_H

#include "common/words.h"
#include "datasets/readers/collect/reader.h"

struct column_set {
    words wanted;       /* the values of --column, or none under --all-columns */
    read_state **items; /* in the order of first appearance, including the columns that were left out */
    size_t count;
    key_index keys;        /* numbers the items */
    size_t dropped_values; /* the values that were freed when their columns were left out */
};

/* Returns the state of the column with this key, which is added if it is new. The key identifies the column
 * in every file of the table. `name` is the kept text that users see. */
read_state *state_of_column(const read_state *lead, const char *key, const char *name);

/* Frees the column's values and records why it is left out, unless it is left out already. */
void leave_out_column(const read_state *lead, read_state *column, const char *reason);

/* Handles the failure of a column. Leaves the column out and returns true if the column is optional. Returns
 * false if the user named it, or if it failed because the memory is full. */
bool give_up_column(const read_state *lead, read_state *column);

/* Fails if the columns together exceed the memory that one dataset may take. A reader calls this every
 * ROWS_PER_SIZE_CHECK rows. It does nothing if only one column is read. */
bool check_columns_size(const read_state *lead);
enum { ROWS_PER_SIZE_CHECK = 1024 };

/* Returns the number of values that the columns have collected, including those that were dropped. */
size_t values_in_columns(const column_set *set);

/* Returns the number of values that a state has collected, or for a lead, that its columns have. */
static inline size_t values_collected(const read_state *state) {
    return state->columns ? values_in_columns(state->columns) : state->sink.data.count;
}

/* Frees the states, with any values that they still have. */
void free_column_set(column_set *set);

#endif
