/* What `run` prints in a terminal: each dataset's table of codecs, and then the recommendation for a
 * dataset or the summary of a table. */
#ifndef BITFLOOR_RESULTS_PRINT_H
#define BITFLOOR_RESULTS_PRINT_H

#include "harness/results/table_summary.h"

/* Prints the floors and the results, from the smallest, and then the times of any queries. Unless `shows_all`
 * is true, a crowded ranking is thinned, and a line says how many results are left out. */
void print_table(FILE *out, ranking ranked, bool shows_all);

/* Prints a warning if the data had to be sorted, the structure that was found in it, the advice (advice.h),
 * the gain (gain.h), and what the run assumed about the data. `bandwidth` is as for advice_for. Prints
 * nothing if no result is ok. */
void print_recommendation(FILE *out, ranking ranked, double bandwidth);

/* Prints a grid in aligned columns, with `indent` before each line. `bold_column` counts from 0. */
void print_grid(FILE *out, text_grid grid, const char *indent, size_t bold_column);

/* Prints what summarise_tables returns for these arguments. */
void print_table_summaries(FILE *out, ranking_list datasets, double bandwidth, words renamings);

#endif
