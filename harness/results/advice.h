/* The recommendation that ends a run on a user's file. */
#ifndef BITFLOOR_ADVICE_H
#define BITFLOOR_ADVICE_H

#include "harness/results/results.h"

/* For one dataset's cells, ranked by size. It prints nothing unless a codec of the library is ok. */
void print_advice(FILE *out, cells block);

#endif
