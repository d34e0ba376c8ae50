/* The ranked table that `run` prints. */
#ifndef BITFLOOR_TABLE_H
#define BITFLOOR_TABLE_H

#include "harness/results/ranking.h"

void print_table(FILE *out, ranking ranked);

#endif
