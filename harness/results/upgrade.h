/* Completes the rows of result files from versions 1.0 and 1.1, and of baseline files, which lack some
 * columns. */
#ifndef BITFLOOR_UPGRADE_H
#define BITFLOOR_UPGRADE_H

#include "harness/results/columns.h"

/* Fills in the family of a row that has none. A row without a source also gets its source, titles and
 * role. */
void upgrade_row(row_draft *draft);

#endif
