/* The ranked table that `run` prints. */
#ifndef BITFLOOR_TABLE_H
#define BITFLOOR_TABLE_H

#include "harness/results/results.h"

/* One block: the cells, at least one, are all of one dataset. */
void print_table(FILE *out, cells block);

#endif
