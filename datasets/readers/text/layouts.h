/* One reader for each layout of text. Each starts at the survey's first row, or at a table's header, reads to
 * the end of the file, and sets state->description. It may leave its last list open for finish_scanning.
 * Anything that does not fit the layout is an error with its line. */
#ifndef BITFLOOR_LAYOUTS_H
#define BITFLOOR_LAYOUTS_H

#include "datasets/readers/text/scanner.h"
#include "datasets/readers/text/survey.h"

/* How lines of plain values become lists. */
typedef enum {
    LISTS_IF_SEVERAL, /* each line is a list, unless every line has just one value */
    LIST_EACH_LINE,
    ONE_LIST
} line_rule;

/* Reads lines of plain values. If the file has already given values, each must have had a line to itself. */
bool scan_values(scanner *scan, line_rule rule);

/* Reads one value per line, in which every separator is a thousands separator. */
bool scan_thousands(scanner *scan);

/* Reads vectors as R prints them, one list per vector. */
bool scan_r_vectors(scanner *scan);

/* Reads the hash that starts each line. With `may_be_lists`, a line of several hashes separated by commas
 * makes every line a list. */
bool scan_hashes(scanner *scan, bool may_be_lists);

/* Reads columns of a table. With `cells_are_lists`, every cell is a list, whatever it looks like. */
bool scan_table(scanner *scan, const text_survey *survey, bool cells_are_lists);

/* Reads lists in brackets, or with --column one column of rows in brackets. */
bool scan_brackets(scanner *scan);

/* Returns whether the window starts with JSON records, as opposed to named lists such as {"a": [3, 17]}. */
bool has_records(const scanner *scan);

/* Reads keys of JSON records, or paths into any JSON. */
bool scan_records(scanner *scan);

#endif
