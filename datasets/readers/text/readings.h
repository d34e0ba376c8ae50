/* Lists that may have been meant otherwise. Each of these looks at those of the file just read, and warns. */
#ifndef BITFLOOR_READINGS_H
#define BITFLOOR_READINGS_H

#include "datasets/readers/text/scanner.h"

/* Short lists of one length may be a table's rows. `keeping` is the --format that says they are lists. */
void warn_if_rows(const scanner *scan, const char *keeping);

/* Lines that ascend from the first to the last may be one list, wrapped; and so may lone values with a few
 * odd lines. */
void warn_if_one_list(const scanner *scan);

#endif
