/* Reads the cells that --extract finds in the lines of a text. */
#ifndef BITFLOOR_EXTRACT_H
#define BITFLOOR_EXTRACT_H

#include "datasets/readers/text/scanner.h"

/* Reads the whole file from its first line, and sets state->description. The first group of every match is a
 * cell. The cells form one list, which is left open, or one list per line if scan->lines_are_lists. */
bool scan_matches(scanner *scan);

/* Returns whether the file is the whole dataset, and not a member of a folder or an archive. */
static inline bool is_whole_dataset(const scanner *scan) {
    const char *path = scan->state->path;
    return strcmp(scan->in->name, strcmp(path, "-") == 0 ? "stdin" : path) == 0;
}

#endif
