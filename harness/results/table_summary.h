/* The summary of a user's table: for each column its size today, the codec to ship and the saving, and then
 * the total. The summary is made as plain text, so that the terminal and the report show the same.
 *
 * All the columns of a table take their size today from one source, which is the first of these that exists:
 * the codec of --against, the file itself, the best format in use, or a raw array. */
#ifndef BITFLOOR_TABLE_SUMMARY_H
#define BITFLOOR_TABLE_SUMMARY_H

#include "harness/results/ranking.h"

typedef struct {
    const char *text;
    double number; /* what the text shows, or NAN */
} grid_cell;

/* Cells in reading order, of which the first row has the headings. */
typedef struct {
    grid_cell *items;
    size_t count;
    const char *alignment; /* a letter for each column of cells: 'l' for a name, and 'r' for a number */
} text_grid;

/* Adds a cell that shows no number. The grid's user frees `items`. */
void add_grid_text(text_grid *grid, const char *text);

typedef struct {
    const char *title;
    const char *warning; /* about columns that were sorted, or NULL; it is shown before the grid */
    text_grid grid;
    words remarks; /* sentences that follow the grid */
} table_summary;

typedef struct {
    table_summary *items;
    size_t count;
} table_summaries;

/* Returns whether the dataset is one of several columns that a summary covers. */
static inline bool is_in_table(const dataset_record *data) {
    return *data->table;
}

/* Returns a summary of each table that some of these datasets are columns of. `bandwidth` is as for
 * advice_for, and `renamings` are those of --name. The caller frees them with free_table_summaries. */
table_summaries summarise_tables(ranking_list datasets, double bandwidth, words renamings);

void free_table_summaries(table_summaries *summaries);

#endif
