/* Finds what parts a table's cells. */
#ifndef BITFLOOR_DELIMITERS_H
#define BITFLOOR_DELIMITERS_H

#include "datasets/readers/text/rows.h"

/* From a sample of lines. `wanted` is the number of the column to be read, or 0; `scratch` is only worked in.
 * Sets *columns to the cells that most rows have. */
dialect choose_dialect(const slice *lines, size_t count, size_t wanted, table_row *scratch, size_t *columns);

#endif
