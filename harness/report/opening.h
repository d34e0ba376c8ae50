/* The opening of report.md and report.html: what was measured, the summary of each of the user's tables,
 * and a table of sizes with a row for each dataset. */
#ifndef BITFLOOR_OPENING_H
#define BITFLOOR_OPENING_H

#include "harness/report/document.h"
#include "harness/report/request.h"

/* Adds the data, the codecs and the machine, each in a short paragraph, and says if results are missing or
 * failed. `datasets` are the shown datasets that are on no sweep. */
void add_what_was_measured(document *page, const report_request *request, ranking_list datasets);

/* Adds the table of each dataset's floor, highlighted codec, smallest codec and codec to ship. There must be
 * a dataset. */
void add_sizes(document *page, const report_request *request, ranking_list datasets);

/* Adds a cell of that table, such as "9.60 pfor (+37.1%, 500 M/s)", or "none" for NULL. */
void add_codec_cell(document *page, const report_request *request, const result *row);

/* Adds the summary of each table that some of these datasets are columns of. */
void add_table_summaries(document *page, const report_request *request, ranking_list datasets);

/* Returns a paragraph on the gain of each dataset that has a codec of --against, and that no table's summary
 * covers. The caller frees `items`. */
words requested_gains(const report_request *request, ranking_list datasets);

#endif
