/* Tables that summarise all datasets, each in a Markdown file of its own, to paste into a post or a README.
 *
 * The files are tables/summary_NAME.md in the report's folder. No file that is named after a dataset can
 * clash with them, because those names have no underscore. docs/results.md says what each table
 * shows. */
#ifndef BITFLOOR_TABLES_H
#define BITFLOOR_TABLES_H

#include "harness/report/request.h"

/* Returns the paths that write_summary_tables writes for a report in `folder`. The caller frees `items`. */
words summary_table_paths(const char *folder);

/* Saves all the tables. A table that the results cannot fill gets a sentence that says why, so that no table
 * of an earlier report is left behind. Fails if the files cannot be written. */
bool write_summary_tables(const report_request *request);

#endif
