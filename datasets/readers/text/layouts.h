/* The third step of reading text: one strict reader for each layout. Each starts at the survey's first row,
 * or at a table's header, and leaves its last list open. */
#ifndef BITFLOOR_LAYOUTS_H
#define BITFLOOR_LAYOUTS_H

#include "datasets/readers/text/scanner.h"
#include "datasets/readers/text/survey.h"

typedef enum {
    LISTS_IF_SEVERAL, /* each line is a list, unless every line has one value */
    LIST_EACH_LINE,
    ONE_LIST
} line_rule;

/* Any values that the file has given so far must have come one to a line. */
bool scan_values(scanner *scan, line_rule rule);

/* One value a line, whose separators are all for thousands. */
bool scan_grouped_values(scanner *scan);
bool scan_printed(scanner *scan);

/* Reads the hash that starts each line. With `may_be_lists`, a line of several hashes parted by commas shows
 * that every line is a list. */
bool scan_hashes(scanner *scan, bool may_be_lists);
bool scan_table(scanner *scan, const survey *found, bool cells_are_lists);
bool scan_brackets(scanner *scan);

/* Whether the window starts with JSON records, and not with lists that have names. */
bool has_records(const scanner *scan);
bool scan_records(scanner *scan);

#endif
