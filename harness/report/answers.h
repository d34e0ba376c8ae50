/* A screenful: the answer for each dataset, and any codec that failed. */
#ifndef BITFLOOR_ANSWERS_H
#define BITFLOOR_ANSWERS_H

#include "harness/results/groups.h"

void print_answers(FILE *out, cells all, words names);

#endif
