/* Each dataset's table alone, as tables/NAME.md to paste into a post and as tables/NAME.csv for a
 * spreadsheet. The datasets of sweeps get no table.
 *
 * NAME is the dataset's name in lower-case letters, digits and hyphens, as in the names of its figures. It
 * has no underscore, so it cannot be the name of a summary table (tables.h). */
#ifndef BITFLOOR_DATASET_TABLES_H
#define BITFLOOR_DATASET_TABLES_H

#include "harness/report/request.h"

/* Appends every path that write_dataset_tables may write for a report on these results in `folder`. */
void add_dataset_table_paths(words *paths, const char *folder, const result_set *results);

/* Saves the two files of each dataset that is shown. Fails if they cannot be written. */
bool write_dataset_tables(const report_request *request);

#endif
