/* Writes result files and baseline files. docs/command-line.md describes their columns. */
#ifndef BITFLOOR_WRITE_H
#define BITFLOOR_WRITE_H

#include <jansson.h>

#include "harness/results/results.h"

/* Saves results.csv and results.json in a folder that exists. Either both files are replaced or neither is.
 * `run` describes the run for the JSON file, and still belongs to the caller afterwards. */
bool save_results(const char *folder, const result_set *set, const json_t *run);

/* Saves a baseline file: the sizes alone, sorted by dataset and codec so that a diff shows what changed. */
bool save_baseline(const char *path, const result_set *set);

/* Writes a text as one field of a CSV file. A text that a spreadsheet would run as a formula gets a leading
 * apostrophe. */
void write_csv_field(FILE *out, const char *text);

#endif
