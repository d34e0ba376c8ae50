/* What `run` prints in a terminal for one dataset: the table of codecs, and the recommendation. */
#ifndef BITFLOOR_RESULTS_PRINT_H
#define BITFLOOR_RESULTS_PRINT_H

#include "harness/results/ranking.h"

/* Prints the floors and the results, from the smallest, and then the times of any queries. Unless `shows_all`
 * is true, a crowded ranking is thinned, and a line says how many results are left out. */
void print_table(FILE *out, ranking ranked, bool shows_all);

/* Prints the structure that was found in the data, the advice (advice.h), and what the run assumed about the
 * data. `bandwidth` is as for advice_for. Prints nothing if no result is ok. */
void print_recommendation(FILE *out, ranking ranked, double bandwidth);

#endif
