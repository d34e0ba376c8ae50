/* The columns of result files. One table, in columns.c, says which member of which record each column holds.
 * Reading, writing and initialising rows all follow that table. */
#ifndef BITFLOOR_COLUMNS_H
#define BITFLOOR_COLUMNS_H

#include "harness/results/results.h"

typedef enum { COLUMN_TEXT, COLUMN_STATUS, COLUMN_INTEGER, COLUMN_REAL } column_type;

/* When a row has an entry in the column. Otherwise the entry is empty. */
typedef enum { ALWAYS, WHEN_OK, WHEN_TIMED, WHEN_NOT_ZERO } column_presence;

typedef enum { IN_RESULT, IN_DATASET, IN_RUN } column_record;

typedef struct {
    const char *name;
    column_type type;
    column_presence presence;
    column_record record;
    int decimals;
    size_t offset;                       /* of the column's member in that record */
    double (*derive)(const result *row); /* computes a column that has no member, and is never read back */
    const char *last_query; /* only within the table: stands for the columns of the queries up to this one */
} result_column;

/* Returns the columns in their order, from index 0, and NULL after the last. */
const result_column *column_at(size_t index);

/* Returns the column with this name in any letter case, or NULL. */
const result_column *column_named(const char *name);

/* Returns whether the column's entries are numbers, which JSON writes without quotes. */
static inline bool is_numeric(const result_column *column) {
    return column->type == COLUMN_INTEGER || column->type == COLUMN_REAL;
}

/* A row while it is filled in, before put_result copies it into a set. */
typedef struct {
    result measured; /* points to the two records below, so the draft must not be copied */
    dataset_record dataset;
    run_record run;
} row_draft;

/* Makes every text of the draft empty and every number 0. */
void clear_row(row_draft *draft);

/* Sets one entry from its text in a file. Fails if the column cannot hold the text. */
bool set_entry(row_draft *draft, const result_column *column, const char *text);

/* Room for the text of any number. */
typedef struct {
    char text[48];
} entry_buffer;

/* Returns an entry as a file spells it, or "" if the row has none. A number is written into `buffer`. */
const char *entry_text(const result *row, const result_column *column, entry_buffer *buffer);

#endif
